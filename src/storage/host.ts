import type { Format } from '../common/formats'
import type { Place, Raw } from '../common/place'
import type { Engine } from '../migrations/engine'
import { type Applying, type Host as SharedHost, timeoutOf } from '../opening/host'
import { blankReport, failedReport } from '../opening/report'
import type { CarryoverOptions, Report } from './api'

export type { Applying, Place, Raw }
export { failedReport, timeoutOf }

/** What the guard needs to know of a host, beyond what a lite store does. */
export interface Host extends SharedHost {
  format: Format
  options: CarryoverOptions
  /** The engine for a store with no `migrations`. */
  engine(): Engine
  /** Whether the app has chosen not to persist this top-level field. */
  isLeftOut(name: string): boolean
  /** Whether a reducer may be injected later, for a stored slice that the store has dropped. */
  hasLateSlices?: boolean
}

export const engineOf = (host: Host): Engine =>
  host.options.migrations?.['~engine'] ?? host.engine()

export const newReport = (
  { host, disk }: { host: Host; disk: Place },
  status: Report['status'],
): Report => ({ key: disk.key, ...blankReport(status, engineOf(host).version) })
