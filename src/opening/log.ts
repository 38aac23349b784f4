import { explain } from '../common/messages'
import type { Report } from './report'

// What an app with no `onReport` is told. No line holds a stored value.

/** Every line names its store. */
export const log = (key: string, message: string, level: 'warn' | 'error' = 'error'): void =>
  console[level](`carryover (${key}): ${message}`)

/** For what the app's own callback threw, which the console shows with its stack. */
export const logThrown = (key: string, thrown: unknown): void =>
  console.error(`carryover (${key}):`, thrown)

const logUpgrade = (key: string, { from, to, steps }: Report): void => {
  try {
    if (process.env.NODE_ENV !== 'production') {
      const names = steps.length ? ` (${steps.join(', ')})` : ''
      console.info(`carryover: "${key}" upgraded from version ${from} to ${to}${names}`)
    }
  } catch {
    // A page with no bundler has no `process`.
  }
}

const listOf = (paths: string[]): string => paths.slice(0, 20).join(', ') || 'The whole state'

/** Says what a load has done, and what it has left out. */
export const logLoad = (key: string, report: Report): void => {
  const { status, steps, repaired, conflicts, recovery } = report
  if (status === 'upgraded' || (status === 'invalidated' && steps.length)) logUpgrade(key, report)
  if (repaired.length) log(key, `${listOf(repaired)}: ${explain('repaired')}`, 'warn')
  if (conflicts.length) log(key, `${listOf(conflicts)}: ${explain('conflicts')}`, 'warn')
  else if (recovery?.reason)
    log(
      key,
      `The ${recovery.kept} ${explain(recovery.reason === 'waiting' ? 'waiting' : 'chosen')}`,
      'warn',
    )
}
