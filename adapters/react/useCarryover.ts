import { useMemo, useSyncExternalStore } from 'react'
import { blankReport, type LiteHandle, type Report } from '../../src/opening/report'

/**
 * The handle's present report. On a server, and while hydrating what a server rendered, its status
 * is `'loading'`: the server has not seen the user's storage.
 */
export function useCarryover(handle: LiteHandle): Report {
  const onServer = useMemo(() => blankReport('loading', handle.getReport().to), [handle])
  return useSyncExternalStore(handle.subscribe, handle.getReport, () => onServer)
}
