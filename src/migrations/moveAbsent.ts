import { startsWith } from '../common/paths'
import type { PendingStep } from './chain'

/** Where a default that a state lacked is once these steps have run. Only a `rename` can be followed. */
export const moveAbsent = (absent: string[], steps: PendingStep[]): string[] => {
  let place = absent
  for (const { keys, changes } of steps) {
    for (const change of changes) {
      if ('follow' in change && startsWith(place, keys))
        place = change.follow?.(place, keys.length) as string[]
    }
  }
  return place
}
