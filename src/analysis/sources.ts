import { type ErrorCode, problemOf } from '../common/errors'
import { FORMAT, type History, type StoredRecord } from '../common/record'
import { type Part, partsOf } from '../migrations/chain'
import { decode, encode } from './encoding'
import { couldStore, type Release, type Rule } from './release'
import { around, cover } from './shapes/cover'
import { fits } from './shapes/mismatches'
import { type Chance, random } from './shapes/random'
import { graft, type Shape, withDateTexts } from './shapes/shape'
import { shapeOfSchema } from './shapes/shapeOf'
import { type SweepOptions, sweep } from './shapes/sweep'
import { listedStates, type Snapshot } from './snapshot'
import { trace } from './trace'

/** Records of one version, from a snapshot, a schema or a real store. */
export interface Source {
  name: string
  /** All that its records have but their state. */
  record: Omit<StoredRecord, 'state'>
  /** Absent for a real record. */
  shape?: Shape
  /** Whether `shape` is a TypeScript type, which knows none of a schema's rules. */
  isType?: boolean
  /** The file, for a real record that is plain JSON and so could be anything. */
  plainFile?: string
  /** The types that were recorded after it, the oldest first. */
  later?: Shape[]
  /** The schemas of its version, where the chain still has them. */
  rules?: Rule[]
  /** @param brief Whether they are for a snapshot's step results. */
  states(chance: Chance, brief?: boolean): Promise<unknown[]>
  /** States of its shape that its schema may have refused, for rules that the shape lacks. */
  guesses?: () => unknown[]
}

const distinct = (states: unknown[]): unknown[] => [
  ...new Map(states.map((state) => [JSON.stringify(encode(state)), state])).values(),
]

export const generate = (
  shape: Shape,
  sample: unknown,
  chance: Chance,
  brief?: boolean,
): unknown[] =>
  distinct([
    ...cover(shape, sample, brief),
    ...(sample === undefined ? [] : [sample]),
    ...random(shape, sample, chance),
  ])

export const storable = async (rules: Rule[], states: unknown[]): Promise<unknown[]> => {
  const kept: unknown[] = []
  for (const state of distinct(states)) if (await couldStore(rules, state)) kept.push(state)
  return kept
}

const stamped = (version: number, { from, steps, nested }: History): Source['record'] => ({
  version,
  stamp: { format: FORMAT, from, steps, ...(nested && { nested }) },
})

export const snapshotSource = (name: string, snapshot: Snapshot): Source => ({
  name,
  record: stamped(snapshot.version, snapshot),
  shape: snapshot.shape,
  isType: snapshot.typed,
  states: async (chance, brief) =>
    snapshot.variants
      ? distinct(listedStates(snapshot).map(decode))
      : generate(snapshot.shape, decode(snapshot.sample), chance, brief),
  guesses: snapshot.variants && (() => cover(snapshot.shape, decode(snapshot.sample))),
})

const SALTS = [0, 1, 2, 3]
const BRIEF_STATES = 48

/** Whether varying one place at a time, or in several combinations, would take too long. */
const isLarge = (shape: Shape): boolean => JSON.stringify(shape).length > 20_000

const swept = (shape: Shape, isJson?: boolean, brief?: boolean): unknown[] => {
  const salts = isLarge(shape) ? [0] : SALTS
  const states = distinct(salts.flatMap((salt) => sweep(shape, { isJson, salt })))
  return brief ? states.slice(0, isLarge(shape) ? 4 : BRIEF_STATES) : states
}

/** Records of the type that a snapshot has, which is `type`. */
export const typeSource = (
  name: string,
  snapshot: Snapshot,
  type: Shape,
  { isJson }: SweepOptions,
): Source => ({
  name,
  record: stamped(snapshot.version, snapshot),
  shape: isJson ? withDateTexts(type) : type,
  isType: true,
  states: async (_, brief) => swept(type, isJson, brief),
})

const liveSource = (
  name: string,
  record: Source['record'],
  shape: Shape,
  rules: Rule[],
  sample: unknown,
): Source => ({
  name,
  record,
  shape,
  rules,
  states: (chance, brief) =>
    storable(rules, [
      ...generate(shape, fits(shape, sample) ? sample : undefined, chance, brief),
      // Today's values may pass an old schema's own rules where made-up ones do not.
      ...(fits(shape, sample) ? around(shape, sample, brief) : cover(shape, sample, brief)),
    ]),
})

/** The records that today's release can store. */
export const currentSource = ({ migrations, history, shape, rules, sample }: Release): Source => {
  const source = liveSource(
    'this release',
    stamped(migrations.version, history),
    shape,
    rules,
    sample,
  )
  if (shape.inferred || !isLarge(shape)) return source
  return { ...source, states: (_, brief) => storable(rules, swept(shape, false, brief)) }
}

/** A history in which the part that `names` lead to has only come as far as `version`. */
const rewind = (history: History, [name, ...rest]: string[], version: number): History =>
  name === undefined
    ? { ...history, steps: history.steps.filter((mark) => mark[1] <= version) }
    : {
        ...history,
        nested: {
          ...history.nested,
          [name]: rewind(history.nested?.[name] as History, rest, version),
        },
      }

const pastSource = async (release: Release, part: Part, version: number): Promise<Source[]> => {
  const schema = part.chain.schemas[version]
  const own = shapeOfSchema(schema)
  if (!schema || !own) return []
  const isRoot = !part.keys.length
  const shape = isRoot ? own : graft(release.shape, part.keys, own)
  // Today's shape has no place for this part, so no record can be made around it.
  if (JSON.stringify(shape) === JSON.stringify(release.shape) && !isRoot) return []
  const history = rewind(release.history, part.names, version)
  const name = `the schema of ${[...part.names, `version ${version}`].join(' ')}`
  const sourceWith = (stamp: History) =>
    liveSource(
      name,
      stamped(isRoot ? version : release.migrations.version, stamp),
      shape,
      [[schema, part.keys]],
      release.sample,
    )
  const source = sourceWith(history)
  if (!isRoot || !history.nested) return [source]
  // An old schema does not say which versions its nested parts had: today's, or else their first.
  const [state] = await source.states({ runs: 0 })
  const { result } = await trace(release, { ...source.record, state }, false)
  const isClean = result.ok && !result.repaired.length && !result.dropped.length
  return [isClean && release.rules.length ? source : sourceWith({ ...history, nested: undefined })]
}

/** A source for each schema in the middle of the chain, or of a nested one. The newest comes first. */
export const schemaSources = async (release: Release): Promise<Source[]> => {
  const sources: Source[] = []
  for (const part of partsOf(release.migrations['~engine'].chain)) {
    const versions = Object.keys(part.chain.schemas).map(Number)
    for (const version of versions.sort((a, b) => b - a)) {
      if (version < part.chain.version) sources.push(...(await pastSource(release, part, version)))
    }
  }
  return sources
}

/** Why today's chain does not take a source's version at all, if it does not. */
export const obstacleOf = (release: Release, { record }: Source): ErrorCode | undefined => {
  try {
    release.migrations['~engine'].compare(record)
  } catch (thrown) {
    return problemOf(thrown, 'corrupt').code
  }
}

/** Whether a source's version was given up on purpose, by raising `from`. */
export const isRetired = (release: Release, source: Source): boolean =>
  obstacleOf(release, source) === 'too-old'
