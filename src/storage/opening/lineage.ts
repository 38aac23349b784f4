import { fail, type Problem, problemOf } from '../../common/errors'
import type { Stamp } from '../../common/record'
import { checkLength } from '../../common/text'
import { type Carried, toSave } from '../../leftovers/carry'
import { stampForSave, stampOf } from '../../opening/stamp'
import { engineOf, type Host, type Place, type Raw } from '../host'

/** What saves are made with, apart from the state. */
export interface Lineage {
  readonly stamp?: Stamp
  /** The stored version, while the record is from a newer release with only `compatible` steps. */
  readonly aheadVersion?: number
  readonly carried?: Carried
}

/** What the guard makes of a stamp. A store with only host options has none. */
export const ownStamp = ({ options }: Host, stamp: Stamp): Stamp | undefined => {
  const { invalidate: { tag, maxAge } = {}, migrations, release, reconcile } = options
  return (migrations ?? tag ?? maxAge ?? release ?? reconcile) === undefined
    ? undefined
    : { ...stamp, release: release ?? stamp.release }
}

export const freshLineage = (host: Host, engine = engineOf(host)): Lineage => ({
  stamp: ownStamp(host, stampOf(host.options, engine.compare({ version: engine.version }).history)),
})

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
      lineage.stamp &&
      stampForSave(host.options, { ...lineage.stamp, ...saved?.stamp }, state, base)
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
