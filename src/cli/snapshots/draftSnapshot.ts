// What a new snapshot of a store would say.
import { type Patch, patchBetween } from '../../analysis/diff'
import { encode } from '../../analysis/encoding'
import type { Release } from '../../analysis/release'
import { around, build, cover } from '../../analysis/shapes/cover'
import {
  hasEffect,
  recordedType,
  SNAPSHOT_FORMAT,
  type Snapshot,
  type StepResults,
  stepNames,
} from '../../analysis/snapshot'
import { generate, storable } from '../../analysis/sources'
import { same } from '../../common/data'
import type { StoreCheck } from '../checks/checkStore'
import { hasSchemaShape } from '../checks/currentRelease'
import { listed, shown, tell } from '../io/output'
import { MISUSE, Stop } from '../io/stop'
import type { Origin, Question, SecondLoad } from '../loading/secondLoad'
import type { App } from '../source/readApp'
import type { Recorded } from './folder'
import { recordOldSteps } from './recordOldSteps'
import { recordResults, type Unrecorded } from './recordResults'

/** Whether the store's type is all that describes its state. */
const isTypeOnly = ({ current: { found, entry, host }, release }: StoreCheck): boolean =>
  !!found?.type &&
  (!!host || release.sample === undefined || !(entry?.defaults || hasSchemaShape(release)))

/** Whether the newest snapshot, if it has facts, has today's. A change of hash alone is no news. */
const hasTodaysFacts = ({ folder, facts }: StoreCheck): boolean => {
  const then = folder.recorded[0]?.snapshot.facts
  const compared = ['known', 'limits', 'entries', 'unread'] as const
  return !then || compared.every((fact) => same(then[fact], facts[fact]))
}

/** Whether a snapshot has today's key, steps, type and shape, as far as those are known. */
export const isRecorded = (check: StoreCheck): boolean => {
  const { current, release, folder } = check
  const { key, type } = current.found ?? {}
  const isTodays = ({ snapshot }: Recorded) => {
    const { from, steps, nested, shape } = snapshot
    return (
      same({ from, steps, nested }, release.history) &&
      (!key || key === snapshot.key) &&
      (!type || same(type, recordedType(snapshot))) &&
      (isTypeOnly(check) || same(shape, release.shape))
    )
  }
  return folder.recorded.some(isTodays) && hasTodaysFacts(check)
}

/**
 * A later check has the shape but not the schema. If the schema refuses some of what the shape
 * generates, those states would be false alarms, so the ones that it accepts are listed.
 */
const variantsOf = async ({ shape, sample, rules }: Release): Promise<Patch[] | undefined> => {
  const generated = generate(shape, sample, {})
  if ((await storable(rules, generated)).length === generated.length) return undefined
  // The fullest state reaches more, but the sample is the one state that is known to pass.
  const covering = cover(shape, sample, true)
  const [fullest] = await storable(rules, covering.slice(0, 1))
  const candidates = fullest ? covering : [sample, ...around(shape, sample, true), ...covering]
  const [base = encode(sample), ...others] = (await storable(rules, candidates)).map(encode)
  return [patchBetween(encode(sample), base), ...others.map((state) => patchBetween(base, state))]
}

type Description = Pick<Snapshot, 'shape' | 'typed' | 'type' | 'sample' | 'variants'>

const descriptionOf = async (app: App, check: StoreCheck): Promise<Description> => {
  const { current, release } = check
  const { shape, sample, rules, defaults } = release
  const type = current.found?.type
  if (type && isTypeOnly(check)) {
    return { typed: true, shape: type, sample: encode(build(type, 'least') ?? {}) }
  }
  if (sample === undefined) {
    const fault = defaults
      ? 'has `defaults` that its schema refuses, as they are or without what they take from the environment'
      : 'needs `defaults`'
    const message = `In ${shown(`${app.config}`)}, the store "${current.name}" ${fault}.`
    throw new Stop(MISUSE, 'config', message)
  }
  if (!type && shape.inferred && rules.some(([, keys]) => !keys.length)) {
    const note = 'the schema does not describe itself, so the shape is what the defaults show.'
    tell(`${current.name}: ${note}`, 'yellow')
  }
  return { shape, type, sample: encode(sample), variants: await variantsOf(release) }
}

/** The recorded results that still hold. A step whose change was accepted is recorded anew. */
const knownResults = ({ current, folder, findings }: StoreCheck): StepResults[] => {
  const acceptances = [...findings, ...folder.accepted]
  const isAccepted = (step: string, file: string) =>
    acceptances.some(
      ({ id, sources }) => id === `${current.name}:step-changed:${step}` && sources.includes(file),
    )
  return folder.recorded.flatMap(({ name, snapshot }) =>
    (snapshot.results ?? []).filter((one) => hasEffect(one) && !isAccepted(one.step, name)),
  )
}

const originOf = (app: App, { current, release }: StoreCheck): Origin => {
  const { name, entry, found, host } = current
  const excerpt = (host ? found?.migrate : found?.migrations)?.excerpt
  return {
    ...(entry ? { config: `${app.config}`, name } : { excerpt, tsconfig: `${found?.tsconfig}` }),
    host: host && [host, release.migrations.version],
  }
}

const newResults = async (app: App, check: StoreCheck, secondLoad: SecondLoad) => {
  const { current, release, sources } = check
  const ask = (questions: Question[]) => secondLoad.outputs(originOf(app, check), questions)
  const hasChain = current.runs && !current.host
  const { results = [], unrecorded = [] } = hasChain
    ? await recordResults(release, sources, knownResults(check), ask)
    : {}
  return { results, unrecorded, migrate: await recordOldSteps(check, ask) }
}

/** Names each such step once, in the release that brings it. */
const tellUnrecorded = ({ current, folder }: StoreCheck, unrecorded: Unrecorded[]): void => {
  const released = folder.recorded.flatMap(({ snapshot }) => stepNames(snapshot))
  for (const [verb, hasRun] of [
    ['reaches', false],
    ['is changed by', true],
  ] as const) {
    const names = unrecorded
      .filter(({ step, isReached }) => isReached === hasRun && !released.includes(step))
      .map(({ step }) => step)
    if (!names.length) continue
    tell(
      `${current.name}: no sample ${verb} ${listed(names)}, so an edit there would go unseen. Put an older real record in ${shown(folder.path)}, and run this again.`,
      'yellow',
    )
  }
}

const unlessEmpty = <T>(list: T[]): T[] | undefined => (list.length ? list : undefined)

/**
 * The snapshot to add, unless the folder says all of it already.
 *
 * @param refresh Whether to add one only because the newest is from 0.2, and has no facts.
 */
export const draftSnapshot = async (
  app: App,
  check: StoreCheck,
  secondLoad: SecondLoad,
  refresh = false,
): Promise<Snapshot | undefined> => {
  const { current, release, folder, findings, facts } = check
  const accepted = findings.map(({ id, sources }) => ({ id, sources }))
  const { results, unrecorded, migrate } = await newResults(app, check, secondLoad)
  const hasNewFacts = folder.recorded[0]?.snapshot.facts ? migrate.length > 0 : refresh
  if (isRecorded(check) && !results.length && !accepted.length && !hasNewFacts) return undefined
  const description = await descriptionOf(app, check)
  tellUnrecorded(check, unrecorded)
  return {
    format: SNAPSHOT_FORMAT,
    key: current.found?.key,
    version: release.migrations.version,
    ...release.history,
    accepted: unlessEmpty(accepted),
    ...description,
    results: unlessEmpty(results),
    facts: { ...facts, migrate: unlessEmpty(migrate) },
  }
}

/** A snapshot that stands alone, as a store's first does. */
export const wholeSnapshot = (app: App, check: StoreCheck, secondLoad: SecondLoad) => {
  const first = { ...check, folder: { ...check.folder, recorded: [] }, findings: [] }
  return draftSnapshot(app, first, secondLoad) as Promise<Snapshot>
}
