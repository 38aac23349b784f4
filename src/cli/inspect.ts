import { type Harm, harmsOf, harmsOfGuess, keyOf, smallest } from '../analysis/harms'
import { type Release, releaseOf } from '../analysis/release'
import { withSnapshots } from '../analysis/snapshot'
import { isRetired, type Source, schemaSources, snapshotSource } from '../analysis/sources'
import { type Store, trace } from '../analysis/trace'
import { rollbackHarms, visitHarms } from './compatibility'
import type { Folder } from './folder'
import { historyHarms, resultHarms } from './stepHarms'

/** A harm, with where it showed. `id` is what `--accept` takes. */
export interface Finding extends Harm {
  id: string
  store: string
  /** Files in the store's folder, and schemas in its chain. */
  sources: string[]
  /** A small generated state that a step fails on. */
  state?: unknown
}

export interface Inspection {
  store: string
  release: Release
  folder: Folder
  /** Those that today's chain can upgrade. */
  sources: Source[]
  /** The names of those below `from`. */
  retired: string[]
  records: number
  findings: Finding[]
}

/** Runs all that is kept of a store's past through today's chain. */
export const inspect = async (name: string, store: Store, folder: Folder): Promise<Inspection> => {
  const snapshots = folder.recorded.map(({ snapshot }) => snapshot)
  // A repair is a finding either way, and only a repair shows every bad value.
  const release = await releaseOf(withSnapshots({ ...store, onInvalid: 'repair' }, snapshots))
  const { chain } = store.migrations['~engine']
  const accepted = snapshots.flatMap((snapshot) => snapshot.accepted ?? [])
  const findings = new Map<string, Finding>()

  /** Gives the finding if it is new. */
  const report = (harm: Harm, source: string): Finding | undefined => {
    const id = `${name}:${keyOf(harm)}`
    if (accepted.some((one) => one.id === id && one.sources.includes(source))) return
    const known = findings.get(id)
    if (known && !known.sources.includes(source)) known.sources.push(source)
    if (!known) findings.set(id, { id, store: name, ...harm, sources: [source] })
    return known ? undefined : findings.get(id)
  }

  const recorded: Source[] = []
  for (const { name: file, snapshot } of folder.recorded) {
    const harms = historyHarms(chain, snapshot)
    // Such a version's records would only say again that they do not load.
    if (!harms.length) recorded.push(snapshotSource(file, snapshot))
    for (const results of snapshot.results ?? []) harms.push(...(await resultHarms(chain, results)))
    for (const harm of harms) report(harm, file)
  }
  const all = [...recorded, ...(await schemaSources(release)), ...folder.samples]
  const sources = all.filter((source) => !isRetired(release, source))

  let records = 0
  for (const source of sources) {
    const judge = async (state: unknown) => {
      const traced = await trace(release, { ...source.record, state }, !!source.shape)
      return [...(await harmsOf(release, source, traced)), ...visitHarms(source, traced.visits)]
    }
    for (const state of await source.states({})) {
      records++
      for (const harm of await judge(state)) {
        const finding = report(harm, source.name)
        if (finding && source.shape && ['step-failed', 'step-invalid'].includes(harm.code)) {
          const isSame = (other: Harm) =>
            other.message.replace(/\d+/g, '') === harm.message.replace(/\d+/g, '')
          finding.state = await smallest(source, state, async (next) =>
            (await judge(next)).some(isSame),
          )
        }
      }
    }
    for (const guess of source.guesses?.() ?? []) {
      for (const harm of await harmsOfGuess(release, source, guess)) report(harm, source.name)
    }
  }
  for (const last of recorded.slice(0, 1)) {
    for (const harm of await rollbackHarms(release, last)) report(harm, last.name)
  }

  const retired = all.filter((source) => !sources.includes(source)).map((source) => source.name)
  return {
    store: name,
    release,
    folder,
    sources,
    retired,
    records,
    findings: [...findings.values()],
  }
}
