import { explain } from '../common/messages'
import type { Host } from '../opening/host'
import { log, logLoad } from '../opening/log'
import type { Report } from '../opening/report'

// What a lite store tells a developer. A production build leaves these out, and logs only errors.
// Each `catch` is for a page with no bundler, which has no `process`.

export function adviseOfLoad(host: Host, report: Report): void {
  try {
    if (process.env.NODE_ENV !== 'production' && !host.options.onReport)
      logLoad(`${report.key}`, report)
  } catch {}
}

/** Warns of the first change to a store that nothing has asked to load. The host would have saved it. */
export function adviseOfChange(host: Host, report: Report, isUnsaved: unknown): void {
  try {
    if (process.env.NODE_ENV !== 'production') {
      const isIdle = report.status === 'loading' && !host.isLoading()
      if (isIdle && !isUnsaved) log(`${report.key}`, explain('not-loaded'), 'warn')
    }
  } catch {}
}
