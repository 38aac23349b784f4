import {
  createElement,
  Fragment,
  type ReactElement,
  type ReactNode,
  useSyncExternalStore,
} from 'react'
import type { Handle, Report } from '../../src/storage'

export interface CarryoverGateProps {
  /** The stores to wait for. */
  of: Handle | readonly Handle[]
  /** Shown until every store has loaded, and on a server. */
  loading?: ReactNode
  /**
   * Shown in place of the children when a record has not loaded (`'failed'` or `'newer'`). Without
   * it the children are shown, on what the store has started on.
   */
  failed?: ReactNode | ((report: Report, handle: Handle) => ReactNode)
  children?: ReactNode
}

const hasFailed = ({ status }: Report): boolean => status === 'failed' || status === 'newer'

/** Holds its children back until the stores have loaded. */
export function CarryoverGate({ of, loading, failed, children }: CarryoverGateProps): ReactElement {
  const handles = [of].flat()
  const subscribe = (listener: () => void) => {
    const stops = handles.map((handle) => handle.subscribe(listener))
    return () => {
      for (const stop of stops) stop()
    }
  }
  const read = (): Report | 'loading' | undefined => {
    const reports = handles.map((handle) => handle.getReport())
    return reports.some(({ status }) => status === 'loading') ? 'loading' : reports.find(hasFailed)
  }
  const outcome = useSyncExternalStore(subscribe, read, () => 'loading' as const)

  let shown = outcome === 'loading' ? loading : children
  if (outcome && outcome !== 'loading' && failed !== undefined) {
    const handle = handles.find((each) => each.getReport() === outcome) as Handle
    shown = typeof failed === 'function' ? failed(outcome, handle) : failed
  }
  return createElement(Fragment, null, shown)
}
