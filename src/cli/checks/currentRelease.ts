import { decode, encode } from '../../analysis/encoding'
import { couldStore, type Release, releaseOf, storableLike } from '../../analysis/release'
import { build } from '../../analysis/shapes/cover'
import { typeOf, withDateTexts } from '../../analysis/shapes/shape'
import { shapeOfSchema } from '../../analysis/shapes/shapeOf'
import { type Snapshot, withSnapshots } from '../../analysis/snapshot'
import type { Loading } from '../../analysis/typeHarms'
import { same } from '../../common/data'
import type { CurrentStore } from '../loading/currentStore'
import { withoutEnvironment } from '../loading/environment'

const PLACEHOLDERS: Record<string, unknown> = {
  string: 'from the environment',
  number: 0,
  list: [],
  object: {},
  null: null,
}

/** A release whose sample holds nothing from the environment. */
const withPublicSample = async (release: Release, marks: unknown): Promise<Release> => {
  const { sample, rules } = release
  const encoded = encode(sample)
  const cleaned = withoutEnvironment(encoded, marks, (value) => PLACEHOLDERS[typeOf(value)])
  if (same(cleaned, encoded)) return release
  const hidden = decode(cleaned)
  const isValid = await couldStore(rules, hidden)
  return { ...release, sample: isValid ? hidden : await storableLike(release, hidden) }
}

/** Whether a schema describes the whole state. */
export const hasSchemaShape = ({ rules }: Release): boolean =>
  rules.some(([schema, keys]) => !keys.length && shapeOfSchema(schema))

/**
 * A store as today's code has it. With no config, the app's defaults are never read: the least
 * state that its type allows stands in, since a default must be there for each required field.
 *
 * @param marks Which of the config's defaults the environment decides.
 */
export const releaseFor = async (
  { store: given, entry, found, host }: CurrentStore,
  snapshots: Snapshot[],
  marks?: unknown,
): Promise<Release> => {
  // A repair is a finding either way, and only a repair shows every bad value.
  const store = withSnapshots({ ...given, onInvalid: 'repair' }, snapshots)
  const hostSteps = host && ('not run' as const)
  const type = found?.type
  if (!type || entry?.defaults) {
    return withPublicSample({ ...(await releaseOf(store)), hostSteps }, marks)
  }
  const release = await releaseOf(store, type)
  const defaults = release.sample ?? build(type, 'least')
  const isAsGiven = entry && hasSchemaShape(release)
  return { ...release, hostSteps, defaults: isAsGiven ? undefined : defaults }
}

/** How the store loads, if its records are to be held to a type. */
export const loadingOf = (
  { found, host, ownMerge }: CurrentStore,
  release: Release,
): Loading | undefined => {
  const type = found?.type ?? (host && release.shape)
  return (
    type && {
      type: found?.isJson ? withDateTexts(type) : type,
      fillDepth: host ? (found?.fillDepth ?? 1) : Infinity,
      merge: ownMerge?.run,
    }
  )
}
