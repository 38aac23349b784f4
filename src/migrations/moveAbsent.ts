import type { Edit, PendingStep } from './chain'

/** Where a default that a state lacked is once these steps have run. Only a `rename` can be followed. */
export const moveAbsent = (absent: string[], steps: PendingStep[]): string[] => {
  let place = absent
  for (const { keys, changes } of steps) {
    for (const change of changes) place = (change as Edit).follow?.(place, keys) ?? place
  }
  return place
}
