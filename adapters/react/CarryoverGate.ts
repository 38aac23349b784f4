import {
  createElement,
  Fragment,
  type ReactElement,
  type ReactNode,
  useSyncExternalStore,
} from 'react'
import type { LiteHandle, Report } from '../../src/opening/report'
import type { Handle } from '../../src/storage'

export interface CarryoverGateProps<Of extends LiteHandle = Handle> {
  /** The stores to wait for. */
  of: Of | readonly Of[]
  /** Shown until every store has loaded, and on a server. */
  loading?: ReactNode
  /**
   * Shown in place of the children when a record has not loaded (`'failed'` or `'newer'`). Without
   * it the children are shown, on what the store has started on.
   */
  failed?: ReactNode | ((report: Report, handle: Of) => ReactNode)
  children?: ReactNode
}

const hasFailed = ({ status }: Report): boolean => status === 'failed' || status === 'newer'

/** Holds its children back until the stores have loaded. */
export function CarryoverGate<Of extends LiteHandle = Handle>(
  props: CarryoverGateProps<Of>,
): ReactElement
// `createElement` and `ComponentProps` look only at the last signature. There, a lite handle
// comes with no function for `failed`, so that a full one's function keeps its types.
export function CarryoverGate(
  props:
    | CarryoverGateProps
    | (Omit<CarryoverGateProps<LiteHandle>, 'failed'> & { failed?: ReactNode }),
): ReactElement
export function CarryoverGate<Of extends LiteHandle>({
  of,
  loading,
  failed,
  children,
}: CarryoverGateProps<Of>): ReactElement {
  const handles = [of].flat() as Of[]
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
    const handle = handles.find((each) => each.getReport() === outcome) as Of
    shown = typeof failed === 'function' ? failed(outcome, handle) : failed
  }
  return createElement(Fragment, null, shown)
}
