// What `check` and `snapshot` both begin with: every store, inspected.
import { encode, show } from '../analysis/encoding'
import { type App, type AppFlags, readApp, unreadText } from './app'
import { readFolder, withFormerNames } from './folder'
import { type Finding, type Inspection, inspect } from './inspect'
import { findOrphans, type Orphan } from './keys'
import { hasReadEnvironment } from './loading/environment'
import { withOldType } from './oldTypes'
import { listed, print, tell } from './output'
import type { SecondLoad } from './secondLoad'
import type { Unread } from './source/findStores'
import { MISUSE, Stop } from './stop'
import { subjectOf } from './subject'
import { withFixedChance } from './world'

export interface CheckFlags extends AppFlags {
  json?: boolean
}

export interface Review {
  app: App
  inspections: Inspection[]
  orphans: Orphan[]
  /** The stores that could not be checked. */
  unread: Unread[]
}

/** @param secondLoad Shows which of a config's defaults come from the environment. */
export const review = async (flags: CheckFlags, secondLoad?: SecondLoad): Promise<Review> => {
  // A step that formats a date must give the same text on a laptop and in CI.
  process.env.TZ = 'UTC'
  const app = await withFormerNames(await withFixedChance(() => readApp(flags)))
  const { config, configFailure } = app
  const inspections: Inspection[] = []
  const unread = [...app.unread]
  for (const store of app.stores) {
    const folder = await readFolder(app, store)
    const subject = await withFixedChance(() => subjectOf(store, folder))
    if ('fault' in subject) {
      unread.push({ store: store.name, place: `${store.found?.place}`, message: subject.fault })
      continue
    }
    if (configFailure) subject.unexamined.unshift(`What the config adds: ${configFailure.message}`)
    const mayLeak = config && store.entry && hasReadEnvironment()
    const marks = mayLeak ? await secondLoad?.defaults({ config, name: store.name }) : undefined
    const inspection = await inspect(subject, folder, marks)
    inspections.push({ ...inspection, findings: withOldType(inspection) })
  }
  if (configFailure) tell(`${configFailure.message} The types are read without it.`, 'yellow')
  if (!inspections.length) {
    throw new Stop(
      MISUSE,
      'config',
      `Nothing could be checked. ${unread.map(unreadText).join(' ')}`,
    )
  }
  for (const one of unread) tell(unreadText(one), 'yellow')
  return { app, inspections, orphans: await findOrphans(app, inspections), unread }
}

const quoted = (id: string) => (/^[\w.:/-]+$/.test(id) ? id : `"${id.replace(/["$`\\]/g, '\\$&')}"`)

export const printFindings = (findings: Finding[]): void => {
  for (const { id, store, code, message, mend, addStep, candidates, state, sources } of findings) {
    print(`${store}: ${message}`, 'red')
    if (state !== undefined) print(`  On the state ${show(state, 400)}`)
    if (candidates) print(`  New fields that may be its place: ${listed(candidates, 8)}.`)
    print(`  ${mend}`)
    if (addStep) print(`    ${addStep}`, 'green')
    if (code !== 'not-recorded') {
      print(`  Seen in ${listed(sources)}.`, 'dim')
      print(`  If this is meant: carryover snapshot --accept ${quoted(id)}`, 'dim')
    }
    print()
  }
}

export const findingsAsJson = (findings: Finding[]): unknown[] =>
  findings.map((finding) => ({ ...finding, state: encode(finding.state) }))
