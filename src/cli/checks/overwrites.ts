// Finds a new step that puts a value in place of a stored one, whatever that was. A filter or a
// conversion may also give one result for all the made-up states, so each suspect is tried with
// other values, among them those that the steps' own code names.
import { causeAt } from '../../analysis/causes'
import { diff } from '../../analysis/diff'
import { encode, show, valueAt } from '../../analysis/encoding'
import type { Harm } from '../../analysis/harms'
import { FORMATS } from '../../analysis/shapes/leaves'
import { fits } from '../../analysis/shapes/mismatches'
import { type Shape, shapeAt } from '../../analysis/shapes/shape'
import type { Source } from '../../analysis/sources'
import { scrambled, substituted, valuesAt } from '../../analysis/substitute'
import { trace } from '../../analysis/trace'
import { clone, isBranch, same } from '../../common/data'
import { startsWith } from '../../common/paths'
import { run } from '../../common/task'
import type { PendingStep } from '../../migrations/chain'
import { runSteps } from '../../migrations/runSteps'
import { withFakeClock } from '../loading/fakeClock'
import type { CheckContext } from './runRecords'

/** One record as it meets a step. */
interface Meeting {
  stored: unknown
  /** The steps of its run, and which of them this is. */
  steps: PendingStep[]
  step: PendingStep
  before: unknown
  after: unknown
}

type Change = (value: unknown) => unknown

/** What steps make of a state, which they may change. A throw gives nothing. */
const outputOf = (steps: PendingStep[], state: unknown): Promise<unknown> =>
  withFakeClock(0, async () => {
    try {
      return encode(await run(runSteps(steps, state, true)))
    } catch {
      return undefined
    }
  })

/** What copying a state, or making a draft of it, reads of each value. */
const HARMLESS = ['constructor', 'then']

/** Whether steps read the inside of a list or an object, or use a simple value as what it is. */
const looksInto = async (steps: PendingStep[], state: unknown, path: string[]) => {
  let hasLooked = false
  const watch: Change = (value) =>
    new Proxy(isBranch(value) ? value : new (class Opaque {})(), {
      get(target, key) {
        hasLooked ||= typeof key === 'string' ? !HARMLESS.includes(key) : key === Symbol.toPrimitive
        return Reflect.get(target, key)
      },
    })
  const output = await outputOf(steps, substituted(state, path, watch))
  return hasLooked || output === undefined
}

/** A draft reads all of a list before it changes it, so this shows only in the step's text. */
const emptiesInPlace = ({ changes }: PendingStep, path: string[]): boolean =>
  ['.length=0', '.splice(0)'].some((end) =>
    changes
      .join()
      .replace(/\s/g, '')
      .includes(`.${path.at(-1)}${end}`),
  )

const MAX_TRIES = 60

/** Other values for a place. */
const triesFor = (seen: unknown[], literals: (string | number)[]): Change[] => {
  const numbers = literals.flatMap((one) =>
    typeof one === 'number' ? [one, one + 1, -one - 1] : [],
  )
  const texts = literals.filter((one) => typeof one === 'string')
  const named = seen.flatMap((value): unknown[] => {
    if (typeof value === 'number') return [...numbers, 1e13]
    return typeof value === 'string' ? [...texts, '12', '[1]', ...Object.values(FORMATS)] : []
  })
  const values = [...seen.slice(0, MAX_TRIES), ...new Set(named)]
  return [scrambled, ...values.map((value) => () => clone(value))]
}

const dependsOn = async (steps: PendingStep[], state: unknown, path: string[], tries: Change[]) => {
  const output = await outputOf(steps, clone(state))
  for (const change of tries) {
    if (!same(await outputOf(steps, substituted(state, path, change)), output)) return true
  }
  return false
}

/** A difference's path, and those above it, with `*` for each item. */
const pathsTo = (shape: Shape, state: unknown, keys: string[]): string[][] => {
  const path: string[] = []
  return keys.map((key, i) => {
    const outer = shapeAt(shape, path)
    const isList = Array.isArray(valueAt(state, keys.slice(0, i))) && !outer?.tuple
    path.push(isList || (outer?.items && !outer.fields?.[key]) ? '*' : key)
    return [...path]
  })
}

/** The paths at which a step changes a stored value, or something in it. Outer ones come first. */
const changedPaths = (shape: Shape, meetings: Meeting[]): string[][] => {
  const paths = meetings.flatMap(({ before, after }) =>
    diff(before, after).flatMap(({ path }) => pathsTo(shape, before, path.map(String))),
  )
  const distinct = new Map(paths.map((path) => [JSON.stringify(path), path]))
  return [...distinct.values()].sort((a, b) => a.length - b.length)
}

const distinct = (values: unknown[]): unknown[] => [
  ...new Map(values.map((value) => [show(value, 1000), value])).values(),
]

const MAX_MEETINGS = 6

const isOverwritten = async (context: CheckContext, old: Shape, all: Meeting[], path: string[]) => {
  const { current, release, loading } = context
  const holding = all.filter(({ before }) => valuesAt(before, path).length)
  const seen = distinct(holding.flatMap(({ before }) => valuesAt(before, path)))
  const [then, now] = [shapeAt(old, path), shapeAt(loading?.type ?? release.shape, path)]
  const results = holding.map(({ after }) => valuesAt(after, path))
  const isStored = then ? then.enum?.length !== 1 : seen.length > 1
  if (!holding.length || !isStored || results.some((values) => !values.length)) return false
  // Choices that are gone have to become one that is left.
  const isMapped = (value: unknown) => same(value, results[0]?.[0]) || !fits(now ?? {}, value)
  if (then?.enum && seen.every(isMapped)) return false

  const tries = triesFor(seen, current.found?.stepCode?.literals ?? [])
  for (const { stored, steps, step, before } of holding.slice(0, MAX_MEETINGS)) {
    if (await dependsOn([step], before, path, tries)) return false
    if (!emptiesInPlace(step, path) && (await looksInto([step], before, path))) return false
    // An earlier step of the release may have copied it.
    if (steps[0] !== step && (await dependsOn(steps, stored, path, tries))) return false
  }
  return true
}

const MAX_STATES = 48

const meetingsOf = async ({ release }: CheckContext, source: Source): Promise<Meeting[]> => {
  const meetings: Meeting[] = []
  for (const stored of (await source.states({ runs: 0 }, true)).slice(0, MAX_STATES)) {
    const { visits } = await trace(release, { ...source.record, state: stored })
    const steps = visits.map(({ step }) => step)
    meetings.push(...visits.map((visit) => ({ ...visit, stored, steps })))
  }
  return meetings
}

/** @param names The steps that no snapshot has. */
export const overwriteHarms = async (
  context: CheckContext,
  source: Source,
  names: string[],
): Promise<Harm[]> => {
  const { shape = {} } = source
  const all = names.length ? await meetingsOf(context, source) : []
  const harms: Harm[] = []
  for (const name of names) {
    const meetings = all.filter(({ step }) => step.name === name)
    const found: string[][] = []
    for (const path of changedPaths(shape, meetings)) {
      if (found.some((outer) => startsWith(path, outer))) continue
      if (!(await isOverwritten(context, shape, meetings, path))) continue
      found.push(path)
      const [result] = meetings.flatMap(({ after }) => valuesAt(after, path))
      harms.push({
        code: 'field-overwritten',
        path: path.join('.'),
        cause: name + causeAt(undefined, shape, path),
        message: `Step "${name}" sets ${path.join('.')} to ${show(result)}, whatever was stored there. Users would lose its value.`,
        fix: 'Make the step keep, convert or move the stored value. add() fills in only what is absent.',
      })
    }
  }
  return harms
}
