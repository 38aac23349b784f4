import { encode } from '../encoding'
import { leavesOf } from './leaves'
import type { Shape } from './shape'

/** What any walk of a state reads, and what therefore says nothing about a step. */
const HARMLESS_READS = ['constructor', 'toJSON', 'then']

let looks = 0

/** Stands for a value whose type says nothing. Copies of a state keep it as it is. */
export const UNTYPED: object = new Proxy(new (class Untyped {})(), {
  get(target, key) {
    if (typeof key === 'string' ? !HARMLESS_READS.includes(key) : key === Symbol.iterator) looks++
    return Reflect.get(target, key)
  },
  set: () => true,
})

/** How often code has looked into an untyped value. What it does after that proves nothing. */
export const looksIntoUntyped = (): number => looks

const ABSENT = Symbol('absent')

export interface SweepOptions {
  /** Whether a Date is stored as a string. */
  isJson?: boolean
  /** Other salts bring other choices of an object's fields together. */
  salt?: number
}

const offsetOf = (name: string, salt = 0): number =>
  salt && [...name].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0) * salt) % 1009, salt)

/** Beyond so many rows, one long column such as a list of time zones is all that still varies. */
const FULL_ROWS = 48

const lengthOf = (value: unknown): number => JSON.stringify(encode(value))?.length ?? 0

const shortest = (values: unknown[]): unknown =>
  values.slice(0, FULL_ROWS).reduce((a, b) => (lengthOf(b) < lengthOf(a) ? b : a))

/** The first choice of each column together, then the second, and so on. */
const inStep = (columns: [string, unknown[]][], salt?: number): [string, unknown][][] => {
  if (columns.some(([, values]) => !values.length)) return []
  const length = columns.reduce((most, [, values]) => Math.max(most, values.length), 1)
  const fillers = length > FULL_ROWS ? columns.map(([, values]) => shortest(values)) : []
  return Array.from({ length }, (_, row) =>
    columns.map(([name, values], i) => {
      const isSpent = row >= Math.max(FULL_ROWS, values.length)
      return [name, isSpent ? fillers[i] : values[(row + offsetOf(name, salt)) % values.length]]
    }),
  )
}

const objects = (shape: Shape, options: SweepOptions): unknown[] => {
  const columns = Object.entries(shape.fields ?? {}).map(([name, field]): [string, unknown[]] => [
    name,
    [...sweep(field, options), ...(shape.optional?.includes(name) ? [ABSENT] : [])],
  ])
  if (shape.items)
    columns.push([shape.keys ? '1' : 'key', [...sweep(shape.items, options), ABSENT]])
  return inStep(columns, options.salt).map((row) =>
    Object.fromEntries(row.filter(([, value]) => value !== ABSENT)),
  )
}

const lists = ({ tuple = [], items, min = 0 }: Shape, options: SweepOptions): unknown[] => {
  const columns = tuple.map((item, i): [string, unknown[]] => [`${i}`, sweep(item, options)])
  const heads = inStep(columns).map((row) => row.map(([, value]) => value))
  const [head] = heads
  if (!head) return []
  const longer = (items ? sweep(items, options) : []).map((item) => [...head, item])
  const [first, ...rest] = longer
  const short = [...heads, ...(min < head.length ? [head.slice(0, min)] : [])]
  return first ? [first, ...short, ...rest] : short
}

/**
 * Values of a type that between them reach each branch of a union, each optional field absent and
 * each list empty. All fields vary at once, so a large type needs few. The fullest comes first.
 */
export const sweep = (shape: Shape, options: SweepOptions = {}): unknown[] => {
  if (shape.anyOf) {
    const all = shape.anyOf.flatMap((branch) => sweep(branch, options))
    return [...all.filter((value) => value !== null), ...all.filter((value) => value === null)]
  }
  if (shape.type === 'object') return objects(shape, options)
  if (shape.type === 'list') return lists(shape, options)
  if (shape.type === 'map' || shape.type === 'set') {
    const items = [...sweep(shape.items ?? {}, options).map((item) => [item]), []]
    const [key] = sweep(shape.keys ?? {}, options)
    return items.map((some) =>
      shape.type === 'set' ? new Set(some) : new Map(some.map((item) => [key, item])),
    )
  }
  if (!shape.type && !shape.enum) return shape.recursive ? [] : [UNTYPED]
  const leaves = leavesOf(shape, true)
  return shape.type === 'date' && options.isJson ? JSON.parse(JSON.stringify(leaves)) : leaves
}
