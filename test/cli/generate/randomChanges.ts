// A random state type, a random change to it, the truthful answers, and where each value must arrive.
import type { State } from './apps'

export type Type =
  | { kind: 'string' | 'number' | 'boolean' }
  | { kind: 'choice'; values: string[] }
  | { kind: 'list' | 'dictionary' | 'nullable'; inner: Type }
  | { kind: 'object'; fields: Field[] }

interface Field {
  name: string
  type: Type
  isOptional?: boolean
}

type Fields = Record<string, unknown>

/** A source of chance, and of names that no other field of the app has. */
export interface Dice {
  below(n: number): number
  name(): string
}

export const diceOf = (numbers: Iterator<number>): Dice => {
  let names = 0
  return { below: (n) => numbers.next().value % n, name: () => `f${names++}` }
}

const some = <T>(count: number, make: () => T): T[] => Array.from({ length: count }, make)

export const randomObject = (dice: Dice, depth = 3): Type => ({
  kind: 'object',
  fields: some(2 + dice.below(2), () => ({
    name: dice.name(),
    type: randomType(dice, depth - 1),
    isOptional: dice.below(5) === 0,
  })),
})

const randomType = (dice: Dice, depth: number): Type => {
  const kinds = [
    'string',
    'number',
    'boolean',
    'choice',
    'object',
    'list',
    'dictionary',
    'nullable',
  ] as const
  const kind = kinds[dice.below(depth > 0 ? kinds.length : 4)]
  if (kind === 'choice') return { kind, values: some(3, dice.name) }
  if (kind === 'object') return randomObject(dice, depth)
  if (kind === 'string' || kind === 'number' || kind === 'boolean') return { kind }
  return { kind, inner: dice.below(4) ? randomObject(dice, depth) : randomType(dice, 0) }
}

const typeText = (type: Type): string => {
  if (type.kind === 'choice') return type.values.map((value) => `'${value}'`).join(' | ')
  if (type.kind === 'list') return `Array<${typeText(type.inner)}>`
  if (type.kind === 'dictionary') return `Record<string, ${typeText(type.inner)}>`
  if (type.kind === 'nullable') return `${typeText(type.inner)} | null`
  if (type.kind !== 'object') return type.kind
  return `{ ${type.fields.map((one) => `${one.name}${one.isOptional ? '?' : ''}: ${typeText(one.type)}`).join('; ')} }`
}

const defaultOf = (type: Type): unknown => {
  if (type.kind === 'choice') return type.values[0]
  if (type.kind !== 'object') {
    return { string: '', number: 0, boolean: false, list: [], dictionary: {}, nullable: null }[
      type.kind
    ]
  }
  const required = type.fields.filter(({ isOptional }) => !isOptional)
  return Object.fromEntries(required.map((field) => [field.name, defaultOf(field.type)]))
}

/** A value, with the default of each required field that it lacks. */
export const withDefaults = (type: Type, value: unknown = defaultOf(type)): unknown => {
  if (type.kind !== 'object') return value
  const required = type.fields.filter(({ isOptional }) => !isOptional)
  const filled = required.map((one) => [
    one.name,
    withDefaults(one.type, (value as Fields)[one.name]),
  ])
  return { ...(value as Fields), ...Object.fromEntries(filled) }
}

export const stateOf = (type: Type): State => [typeText(type), JSON.stringify(defaultOf(type))]

export const randomValue = (dice: Dice, type: Type): unknown => {
  const inner = () => randomValue(dice, (type as { inner: Type }).inner)
  if (type.kind === 'choice') return type.values[dice.below(type.values.length)]
  if (type.kind === 'list') return some(dice.below(3), inner)
  if (type.kind === 'dictionary')
    return Object.fromEntries(some(dice.below(3), () => [dice.name(), inner()]))
  if (type.kind === 'nullable') return dice.below(3) ? inner() : null
  if (type.kind !== 'object') {
    return { string: dice.name(), number: 1 + dice.below(99), boolean: !dice.below(2) }[type.kind]
  }
  const present = type.fields.filter(({ isOptional }) => !isOptional || dice.below(3))
  return Object.fromEntries(present.map((field) => [field.name, randomValue(dice, field.type)]))
}

/** Where a value is before and after the change, and whether the defaults reach there. */
interface Place {
  from: string[]
  to: string[]
  hasDefaults: boolean
}

interface Context {
  dice: Dice
  flags: string[]
}

interface Changed {
  type: Type
  carry(value: unknown): unknown
}

/** The fields that one has become, and what its value, which may be absent, gives them. */
interface ChangedField {
  fields: Field[]
  carry(value: unknown): Fields
}

const changeType = (context: Context, type: Type, place: Place): Changed => {
  const { dice, flags } = context
  if (type.kind === 'object') return changeObject(context, type.fields, place)
  if ('inner' in type) {
    const star = type.kind === 'nullable' ? [] : ['*']
    const inside = {
      from: [...place.from, ...star],
      to: [...place.to, ...star],
      hasDefaults: false,
    }
    const { type: inner, carry } = changeType(context, type.inner, inside)
    const each = (value: Fields) => Object.entries(value).map(([key, item]) => [key, carry(item)])
    const ways = {
      list: (value) => value.map(carry),
      dictionary: (value) => Object.fromEntries(each(value)),
      nullable: (value) => (value === null ? null : carry(value)),
    }
    return { type: { ...type, inner }, carry: ways[type.kind] }
  }
  const roll = dice.below(6)
  if (roll === 0 && type.kind === 'number') return { type: { kind: 'string' }, carry: String }
  if (roll === 1) return { type: { kind: 'list', inner: type }, carry: (value) => [value] }
  if (roll > 3 && type.kind === 'choice') {
    const [gone, ...kept] = type.values
    const values = [...kept, dice.name()]
    const heir = values[dice.below(values.length)]
    flags.push(`--map=${place.to.join('.')}:${gone}=${heir}`)
    return { type: { kind: 'choice', values }, carry: (value) => (value === gone ? heir : value) }
  }
  return { type, carry: (value) => value }
}

const changeField = (
  context: Context,
  field: Field,
  parent: Place,
  mayGo: boolean,
): ChangedField => {
  const { dice, flags } = context
  const from = [...parent.from, field.name]
  const roll = dice.below(10)
  if (roll === 0 && mayGo) {
    flags.push(`--remove=${from.join('.')}`)
    return { fields: [], carry: () => ({}) }
  }
  if (roll === 1 && field.type.kind === 'object' && !field.isOptional) {
    const { fields } = field.type
    for (const { name } of fields)
      flags.push(`--rename=${from.join('.')}.${name}=${[...parent.to, name].join('.')}`)
    return { fields, carry: (value) => value as Fields }
  }
  const group = roll === 2 && !field.isOptional ? [dice.name()] : []
  const name = roll === 3 || roll === 4 ? dice.name() : field.name
  const to = [...parent.to, ...group, name]
  if (group.length || name !== field.name) flags.push(`--rename=${from.join('.')}=${to.join('.')}`)
  const hasDefaults = parent.hasDefaults && !field.isOptional
  const { type, carry } = changeType(context, field.type, { from, to, hasDefaults })
  const becomesRequired = roll === 5 && field.isOptional && !parent.hasDefaults
  const filler = becomesRequired ? randomValue(dice, type) : undefined
  if (becomesRequired) flags.push(`--set=${to.join('.')}=${JSON.stringify(filler)}`)
  const next = { name, type, isOptional: field.isOptional && !becomesRequired }
  const own = (value: unknown) => ({ [name]: value === undefined ? filler : carry(value) })
  if (!group.length) return { fields: [next], carry: own }
  const holder: Field = { name: group[0], type: { kind: 'object', fields: [next] } }
  return { fields: [holder], carry: (value) => ({ [holder.name]: own(value) }) }
}

const newField = ({ dice, flags }: Context, parent: Place): ChangedField => {
  const field = { name: dice.name(), type: randomType(dice, 1) }
  if (parent.hasDefaults) return { fields: [field], carry: () => ({}) }
  const value = randomValue(dice, field.type)
  flags.push(`--set=${[...parent.to, field.name].join('.')}=${JSON.stringify(value)}`)
  return { fields: [field], carry: () => ({ [field.name]: value }) }
}

const changeObject = (context: Context, fields: Field[], place: Place): Changed => {
  const changed = fields.map((field, i) => changeField(context, field, place, i > 0))
  const all = [...changed, ...some(context.dice.below(2), () => newField(context, place))]
  return {
    type: { kind: 'object', fields: all.flatMap((one) => one.fields) },
    carry: (value) =>
      Object.assign({}, ...all.map((one, i) => one.carry((value as Fields)[fields[i]?.name]))),
  }
}

/** Changes a state's type at random, and adds the answers to `flags`. */
export const randomChange = (dice: Dice, type: Type, flags: string[]): Changed =>
  changeType({ dice, flags }, type, { from: [], to: [], hasDefaults: true })
