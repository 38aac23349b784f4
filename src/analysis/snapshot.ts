import { isObject, isPlain, same } from '../common/data'
import type { History } from '../common/record'
import { applyPatch, type Patch } from './diff'
import { decode } from './encoding'
import { type Facts, isFacts } from './facts'
import { messageOf } from './parts'
import { isListOf, isShape, type Shape } from './shapes/shape'
import type { Store } from './trace'

export const SNAPSHOT_FORMAT = 1

/** What a step did to some states when it was recorded. */
export interface StepResults {
  /** Its name, after those of the nests that lead to it. */
  step: string
  version: number
  /** For the adopted steps, which are recorded as one: the version that `input` is of. */
  from?: number
  input: unknown
  /** `given` makes a case's state from `input`, and `gives` makes the step's output from that. */
  cases: { given: Patch; gives: Patch }[]
}

/** Whether a step changed any of its recorded states. If not, none of them reached it. */
export const hasEffect = ({ cases }: StepResults): boolean =>
  cases.some(({ gives }) => gives.length)

/** A finding that was accepted, and the samples that it was accepted for. */
export interface Acceptance {
  id: string
  sources: string[]
}

/** The content of a snapshot file. States in it are encoded. */
export interface Snapshot extends History {
  format: number
  version: number
  /** The store's key in the storage, where the source showed it. */
  key?: string
  shape: Shape
  /** Whether `shape` is the store's TypeScript type. */
  typed?: boolean
  /** That type, where `shape` comes from a schema or the defaults. */
  type?: Shape
  sample: unknown
  /**
   * Where the schema has rules that `shape` cannot express: the states that it accepted, which then
   * stand in for generated ones. The first is a patch to `sample`, and the others to the first.
   */
  variants?: Patch[]
  results?: StepResults[]
  accepted?: Acceptance[]
  /** Absent in a snapshot from 0.2. */
  facts?: Facts
}

export const recordedType = ({ typed, shape, type }: Snapshot): Shape | undefined =>
  typed ? shape : type

/** The states that a snapshot spells out, encoded. */
export const listedStates = ({
  sample,
  variants: [first = [], ...others] = [],
}: Snapshot): unknown[] => {
  const base = applyPatch(sample, first)
  return [base, ...others.map((patch) => applyPatch(base, patch)), sample]
}

const isText = (value: unknown) => typeof value === 'string'

const isMark = (mark: unknown) => Array.isArray(mark) && isText(mark[0]) && Number.isFinite(mark[1])

const isHistory = (value: unknown): boolean =>
  isPlain(value) &&
  Number.isFinite(value.from) &&
  isListOf(value.steps, isMark) &&
  Object.values(value.nested ?? {}).every(isHistory)

const isPath = (path: unknown) => isText(path) || Array.isArray(path)

const isPatch = (patch: unknown) =>
  isListOf(patch, (entry) => isPlain(entry) && isPath('to' in entry ? entry.set : entry.remove))

const isResults = (value: unknown) =>
  isPlain(value) &&
  isText(value.step) &&
  Number.isFinite(value.version) &&
  isObject(value.input) &&
  isListOf(value.cases, (one) => isPlain(one) && isPatch(one.given) && isPatch(one.gives))

const isAcceptance = (value: unknown) =>
  isPlain(value) && isText(value.id) && isListOf(value.sources, isText)

/** Why a value is not a snapshot that this release can use, if it is not. */
export const faultOf = (value: unknown): string | undefined => {
  if (!isPlain(value) || typeof value.format !== 'number') return 'it has no format number'
  if (value.format !== SNAPSHOT_FORMAT) {
    return `it has format ${value.format}, and this carryover reads format ${SNAPSHOT_FORMAT}`
  }
  const sound = {
    version: Number.isFinite(value.version),
    steps: isHistory(value),
    shape: isShape(value.shape),
    key: isText(value.key ?? ''),
    type: isShape(value.type ?? {}),
    sample: isObject(value.sample),
    variants: isListOf(value.variants ?? [], isPatch),
    results: isListOf(value.results ?? [], isResults),
    accepted: isListOf(value.accepted ?? [], isAcceptance),
    facts: isFacts(value.facts ?? {}, isResults),
  }
  const [field] = Object.entries(sound).find(([, isSound]) => !isSound) ?? []
  if (field) return `its "${field}" is missing or damaged`
  const snapshot = value as unknown as Snapshot
  try {
    decode(listedStates(snapshot))
    for (const { input, cases } of [
      ...(snapshot.results ?? []),
      ...(snapshot.facts?.migrate ?? []),
    ]) {
      for (const { given, gives } of cases) decode(applyPatch(input, [...given, ...gives]))
    }
  } catch (thrown) {
    return `a state in it is damaged: ${messageOf(thrown)}`
  }
}

/** A store, with what its snapshots know of its earlier defaults. */
export const withSnapshots = (store: Store, snapshots: Snapshot[]): Store => ({
  ...store,
  earlierDefaults: Object.fromEntries(
    snapshots.flatMap(({ version, sample, typed }) => (typed ? [] : [[version, decode(sample)]])),
  ),
})

/** Whether two snapshots describe the same records. */
export const describesSame = (a: Snapshot, b: Snapshot): boolean =>
  (['key', 'version', 'from', 'steps', 'nested', 'shape', 'type'] as const).every((field) =>
    same(a[field], b[field]),
  )

/** The names of a history's steps, each after those of the nests that lead to it. */
export const stepNames = ({ steps, nested = {} }: History): string[] => [
  ...steps.map(([name]) => name),
  ...Object.entries(nested).flatMap(([nest, part]) =>
    stepNames(part).map((one) => `${nest}/${one}`),
  ),
]
