import { explain, type Topic } from '../common/messages'
import type { Report } from './report'

// What an app with no `onReport` is told. No line holds a stored value.

type Listener = (report: Report) => void

/** Every line names its store. */
export const log = (key: string, message: string, level: 'warn' | 'error' = 'error'): void =>
  console[level](`carryover (${key}): ${message}`)

/** For what the app's own callback threw, which the console shows with its stack. */
export const logThrown = (key: string, thrown: unknown): void =>
  console.error(`carryover (${key}):`, thrown)

/** Gives a report to those who listen. A listener that throws keeps it from no other. */
export const tell = (
  key: string,
  report: Report,
  listeners: Set<Listener>,
  onReport?: Listener,
): void => {
  // The message alone, since `cause` can hold what the user stored.
  if (report.error && !onReport) log(key, report.error.message)
  for (const listener of [...listeners, report.status !== 'loading' && onReport]) {
    try {
      if (listener) listener(report)
    } catch (thrown) {
      logThrown(key, thrown)
    }
  }
}

const logUpgrade = (key: string, { status, from, to, steps }: Report): void => {
  const names = steps.length ? ` (${steps.join(', ')})` : ''
  if (status === 'upgraded' || (status === 'invalidated' && names)) {
    console.info(`carryover: "${key}" upgraded from version ${from} to ${to}${names}`)
  }
}

/** Says what a load has done, and what it has left out. */
export const logLoad = (key: string, report: Report): void => {
  const { repaired, conflicts, recovery } = report
  const warn = (subjects: string[], topic: Topic) =>
    log(key, `${subjects.slice(0, 20).join(', ') || 'The whole state'}: ${explain(topic)}`, 'warn')
  try {
    if (process.env.NODE_ENV !== 'production') logUpgrade(key, report)
  } catch {
    // A page with no bundler has no `process`.
  }
  if (repaired.length) warn(repaired, 'repaired')
  if (conflicts.length) warn(conflicts, 'conflicts')
  else if (recovery?.reason)
    warn([`The ${recovery.kept}`], recovery.reason === 'waiting' ? 'waiting' : 'chosen')
}
