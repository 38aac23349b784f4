import { useMemo, useSyncExternalStore } from 'react'
import type { Handle, Report } from '../../src/storage'

/**
 * The handle's present report. On a server, and while hydrating what a server rendered, its status
 * is `'loading'`: the server has not seen the user's storage.
 */
export function useCarryover(handle: Handle): Report {
  const onServer = useMemo(
    (): Report => ({
      status: 'loading',
      to: handle.getReport().to,
      steps: [],
      repaired: [],
      dropped: [],
      conflicts: [],
      saving: 'off',
    }),
    [handle],
  )
  return useSyncExternalStore(handle.subscribe, handle.getReport, () => onServer)
}
