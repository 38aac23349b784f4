import { get, same } from '../common/data'
import { type AnyPath, takePaths } from '../common/paths'
import { FORMAT, type History, type Stamp } from '../common/record'
import type { SharedOptions } from './options'

/** The stamp of a record that this release saves. `old` is the one that it was loaded with. */
export const stampOf = (
  { invalidate: { tag, maxAge } = {} }: SharedOptions,
  history?: History,
  old?: Stamp,
): Stamp => ({
  format: FORMAT,
  ...history,
  tag: tag ?? old?.tag,
  ...(maxAge !== undefined && { time: old?.time, times: old?.times }),
  release: old?.release,
  merged: old?.merged,
})

/** A path with no keys leads to the whole state. */
const WHOLE_STATE = [[]]

/** What `invalidate` covers. */
export const coveredPaths = ({ invalidate }: SharedOptions): readonly AnyPath[] =>
  invalidate?.paths ?? WHOLE_STATE

/** When the value at one of those paths last changed. */
const timeOf = (stamp: Stamp | undefined, path: AnyPath): number =>
  (get(stamp?.times, `${path}`) ?? stamp?.time) as number

/** The paths that have another tag, or are too old. */
export const expiredPaths = (options: SharedOptions, stamp?: Stamp): readonly AnyPath[] => {
  const { tag, maxAge } = options.invalidate ?? {}
  const hasOtherTag = tag !== undefined && (stamp?.tag ?? tag) !== tag
  return coveredPaths(options).filter(
    (path) => hasOtherTag || Date.now() - timeOf(stamp, path) > (maxAge as number),
  )
}

/** With `maxAge`: starts the age of each renewed path again, and of each that has none yet. */
export const renewAges = (
  options: SharedOptions,
  stamp: Stamp,
  isRenewed: (path: AnyPath) => unknown,
): Stamp => {
  if (options.invalidate?.maxAge === undefined) return stamp
  const ages = coveredPaths(options).map(
    (path) => [`${path}`, (!isRenewed(path) && timeOf(stamp, path)) || Date.now()] as const,
  )
  return {
    ...stamp,
    time: Math.max(...ages.map(([, time]) => time)),
    times: ages.length > 1 ? Object.fromEntries(ages) : undefined,
  }
}

/** The stamp for a save of `state`. `base` is the state at the last load or save. */
export const stampForSave = (
  options: SharedOptions,
  stamp: Stamp,
  state: unknown,
  base: unknown,
): Stamp =>
  renewAges(
    options,
    stamp,
    (path) => !same(path.length ? takePaths(base, state, [path]) : state, base),
  )
