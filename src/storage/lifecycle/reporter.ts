import { logLoad, tell } from '../../opening/log'
import type { Report } from '../api'
import type { Guard } from './life'

type Listener = (report: Report) => void

/** A store's report, and those who listen for it. */
export interface Reporter {
  report: Report
  readonly listeners: Set<Listener>
  /** Those who wait for a load. There is no list when none is due. */
  waiting?: Listener[]
  /** The promise of the latest load, once that has been asked for. React's `use` needs it to stay. */
  loaded?: Promise<Report>
}

export const publish = ({ reporter, disk, host }: Guard, report: Report): void => {
  reporter.report = report
  tell(disk.key, report, reporter.listeners, host.options.onReport)
}

/** Publishes the report of a load. An app that takes no reports is told what the load has left out. */
export const publishLoad = (guard: Guard, report: Report): void => {
  if (!guard.host.options.onReport) logLoad(guard.disk.key, report)
  publish(guard, report)
}

export const expectLoad = ({ reporter }: Guard): void => {
  if (!reporter.waiting) reporter.loaded = undefined
  reporter.waiting ??= []
  // So that `flush()` does not pass a held change off as saved.
  reporter.report = { ...reporter.report, saving: 'off' }
}

export const endLoad = ({ reporter }: Guard): void => {
  const { waiting = [], report } = reporter
  reporter.waiting = undefined
  for (const resolve of waiting) resolve(report)
}

export const whenLoaded = (reporter: Reporter): Promise<Report> => {
  reporter.loaded ??= new Promise((resolve) =>
    reporter.waiting ? reporter.waiting.push(resolve) : resolve(reporter.report),
  )
  return reporter.loaded
}
