// What `check` and `snapshot` both begin with: every store, inspected.
import { encode, show } from '../../analysis/encoding'
import { listed, print, tell } from '../io/output'
import { MISUSE, Stop } from '../io/stop'
import { loadStore } from '../loading/currentStore'
import { hasReadEnvironment } from '../loading/environment'
import { withFixedChance } from '../loading/fakeClock'
import type { SecondLoad } from '../loading/secondLoad'
import { readFolder, withFormerNames } from '../snapshots/folder'
import { withOldType } from '../snapshots/typeFiles'
import type { Unread } from '../source/findStores'
import { type App, type AppFlags, readApp, unreadText } from '../source/readApp'
import { checkStore, type Finding, type StoreCheck } from './checkStore'
import { findOrphans, type Orphan } from './keys'

export interface CheckFlags extends AppFlags {
  json?: boolean
}

export interface AppCheck {
  app: App
  checks: StoreCheck[]
  orphans: Orphan[]
  /** The stores that could not be checked. */
  unread: Unread[]
}

/** @param secondLoad Shows which of a config's defaults come from the environment. */
export const checkApp = async (flags: CheckFlags, secondLoad?: SecondLoad): Promise<AppCheck> => {
  // A step that formats a date must give the same text on a laptop and in CI.
  process.env.TZ = 'UTC'
  const app = await withFormerNames(await withFixedChance(() => readApp(flags)))
  const { config, configFailure } = app
  const checks: StoreCheck[] = []
  const unread = [...app.unread]
  for (const store of app.stores) {
    const folder = await readFolder(app, store)
    const current = await withFixedChance(() => loadStore(store, folder))
    if ('fault' in current) {
      unread.push({ store: store.name, place: `${store.found?.place}`, message: current.fault })
      continue
    }
    if (configFailure) current.unexamined.unshift(`What the config adds: ${configFailure.message}`)
    const mayLeak = config && store.entry && hasReadEnvironment()
    const marks = mayLeak ? await secondLoad?.defaults({ config, name: store.name }) : undefined
    const check = await checkStore(current, folder, marks)
    checks.push({ ...check, findings: withOldType(check) })
  }
  if (configFailure) tell(`${configFailure.message} The types are read without it.`, 'yellow')
  if (!checks.length) {
    throw new Stop(
      MISUSE,
      'config',
      `Nothing could be checked. ${unread.map(unreadText).join(' ')}`,
    )
  }
  for (const one of unread) tell(unreadText(one), 'yellow')
  return { app, checks, orphans: await findOrphans(app, checks), unread }
}

const quoted = (id: string) => (/^[\w.:/-]+$/.test(id) ? id : `"${id.replace(/["$`\\]/g, '\\$&')}"`)

export const printFindings = (findings: Finding[]): void => {
  for (const { id, store, code, message, fix, addStep, candidates, state, sources } of findings) {
    print(`${store}: ${message}`, 'red')
    if (state !== undefined) print(`  On the state ${show(state, 400)}`)
    if (candidates) print(`  New fields that may be its place: ${listed(candidates, 8)}.`)
    print(`  ${fix}`)
    if (addStep) print(`    ${addStep}`, 'green')
    if (code !== 'not-recorded') {
      print(`  Seen in ${listed(sources)}.`, 'dim')
      print(`  If this is meant: carryover snapshot --accept ${quoted(id)}`, 'dim')
    }
    print()
  }
}

/** `mend` is the first name of `fix`, which scripts may still read. */
export const findingsAsJson = (findings: Finding[]): unknown[] =>
  findings.map((finding) => ({ ...finding, mend: finding.fix, state: encode(finding.state) }))
