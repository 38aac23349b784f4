import { same } from '../../common/data'
import { fail, type Problem, problemOf } from '../../common/errors'
import { takePaths } from '../../common/paths'
import { FORMAT, type History, type Stamp } from '../../common/record'
import { checkLength } from '../../common/text'
import { type Carried, toSave } from '../../leftovers/carry'
import { engineOf, type Host, type Place, type Raw } from '../host'

/** What saves are made with, apart from the state. */
export interface Lineage {
  readonly stamp?: Stamp
  /** The stored version, while the record is from a newer release with only `compatible` steps. */
  readonly aheadVersion?: number
  readonly carried?: Carried
}

/** The stamp of a record that this release saves. A store with only host options has none. */
export const stampOf = (host: Host, history?: History, old?: Stamp): Stamp | undefined => {
  const { invalidate: { tag, maxAge } = {}, release, reconcile } = host.options
  return (history ?? tag ?? maxAge ?? release ?? reconcile) === undefined
    ? undefined
    : {
        format: FORMAT,
        ...history,
        tag: tag ?? old?.tag,
        time: maxAge === undefined ? undefined : old?.time,
        release: release ?? old?.release,
        merged: old?.merged,
      }
}

export const freshLineage = (host: Host, engine = engineOf(host)): Lineage => ({
  stamp: stampOf(host, engine.compare({ version: engine.version }).history),
})

/** With `maxAge`, a change to what it covers renews the record's age. */
const renewAge = (host: Host, stamp: Stamp, state: unknown, base: unknown): Stamp => {
  const { maxAge, paths } = host.options.invalidate ?? {}
  const isRenewed =
    maxAge !== undefined &&
    (!stamp.time || !same(paths ? takePaths(base, state, paths) : state, base))
  return isRenewed ? { ...stamp, time: Date.now() } : stamp
}

export interface Encoded {
  raw: Raw
  lineage: Lineage
  /** Why a part of the state is not in it. */
  skipped?: Problem
}

/** A state as it is stored. `base` is the state at the last load or save. */
const encodeAll = (
  host: Host,
  place: Place,
  { lineage, base }: { lineage: Lineage; base?: unknown },
  state: unknown,
): Encoded => {
  try {
    const engine = engineOf(host)
    const saved = engine.chain && toSave(lineage.carried, state, host.defaults())
    const stamp =
      lineage.stamp && renewAge(host, { ...lineage.stamp, ...saved?.stamp }, state, base)
    const version = lineage.aheadVersion ?? engine.version
    let skipped: Problem | undefined
    const raw = place.encode({ state: saved ? saved.state : state, version, stamp }, (problem) => {
      skipped = problem
    })
    // What could not be loaded again must not replace what can.
    checkLength(raw)
    return { raw, lineage: { ...lineage, stamp, carried: saved?.carried }, skipped }
  } catch (thrown) {
    const error = problemOf(thrown, 'write-failed', 'unserializable')
    return fail(error.code, error)
  }
}

/** The app's serializer may not cope with a value that the schema refused, which then has to go. */
export const encodeState: typeof encodeAll = (host, place, from, state) => {
  const { carried, ...lineage } = from.lineage
  const without = () => encodeAll(host, place, { ...from, lineage }, state)
  try {
    const encoded = encodeAll(host, place, from, state)
    const retried = encoded.skipped && carried && without()
    return retried && !retried.skipped ? retried : encoded
  } catch (error) {
    if (!carried) throw error
    return without()
  }
}
