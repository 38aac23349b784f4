import { clone, withDefaults } from '../../common/data'
import { callOption, type Opening, type Stage } from '../../opening/stages'
import type { CarryoverOptions } from '../api'

/** The stage that calls `onRelease`, once for each release. */
export function* runOnRelease({
  options,
  defaults,
  record,
  standing,
  upgraded,
}: Opening): ReturnType<Stage> {
  const { release, onRelease } = options as CarryoverOptions
  const previous = record.stamp?.release
  if (standing.ahead || !onRelease || release === undefined || release === previous) return
  if (upgraded === defaults) return
  const draft = clone(withDefaults(defaults, upgraded))
  yield* callOption('onRelease', () => onRelease(draft, previous))
  return { upgraded: draft }
}
