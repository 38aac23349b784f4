import { type AppCheck, type CheckFlags, checkApp, findingsIn } from '../checks/checkApp'
import type { StoreCheck } from '../checks/checkStore'
import { applyAccept, byCause, type Finding } from '../checks/findings'
import { count, listed, print, printJson, shown, tell } from '../io/output'
import { annotate, findingsAsJson, printFindings } from '../io/printFindings'
import { type ExitCode, FINDING } from '../io/stop'
import { isRecorded } from '../snapshots/draftSnapshot'

/**
 * With nothing to compare, a pass would mean nothing. An app that lists its stores in a config has
 * not asked for the others to fail its check, though.
 */
export const notRecorded = ({ app, checks, baseline }: AppCheck): Finding[] => {
  const isListed = app.configFailure || app.stores.some(({ entry }) => entry)
  return checks
    .filter(
      ({ current, folder }) => !baseline && !folder.recorded.length && (!isListed || current.entry),
    )
    .map(({ current: { name, found }, folder }) => ({
      id: `${name}:not-recorded`,
      store: name,
      code: 'not-recorded',
      message: `${shown(folder.path)} has no snapshot, so there is nothing to check against.`,
      fix: 'Run carryover snapshot, and commit what it writes. Or pass --against with a git ref.',
      sources: [],
      place: found?.place,
    }))
}

const printList = (heading: string, lines: string[]): void => {
  if (lines.length) print(heading, 'yellow')
  for (const line of lines) print(`  - ${line}`)
}

/** "Nothing is lost" is for a store that was seen whole, with no fault and nothing accepted. */
const printVerdict = (check: StoreCheck, findings: Finding[], against?: string): void => {
  const { current, release, records, unexamined, notes, folder, acceptedIds } = check
  const { name } = current
  const way = `on the way to version ${release.migrations.version} (${count(records, 'record')})`
  const accepted = acceptedIds.length + check.findings.length
  const passed = `${name}: no finding ${way}${accepted ? `, apart from ${accepted} accepted` : ''}.`
  printFindings(findings, against)
  if (findings.length) printList(`${name}: not examined:`, folder.recorded.length ? unexamined : [])
  else if (check.isNew) print(`${name}: is new since ${against}.`, 'green')
  else if (unexamined.length) printList(`${passed} Not examined:`, unexamined)
  else if (notes.length || accepted) print(passed, 'green')
  else print(`${name}: nothing is lost ${way}.`, 'green')
  printList(`${name}: notes:`, notes)
}

const asJson = (check: StoreCheck) => {
  const { current, release, records, unexamined, notes } = check
  const { key, place } = current.found ?? {}
  const { version } = release.migrations
  const recorded = isRecorded(check)
  return {
    store: current.name,
    key,
    place,
    version,
    recorded,
    records,
    unexamined: [...unexamined, ...notes],
  }
}

/** Checks each store, and writes nothing. */
export const checkCommand = async (flags: CheckFlags): Promise<ExitCode> => {
  const { json, against, accept = [] } = flags
  const checked = await checkApp(flags)
  const { checks, orphans, unread } = checked
  const { left, unknown } = applyAccept(accept, findingsIn(checked))
  // Once its change is merged, an id in a workflow has no finding left, and that fails nothing.
  for (const id of unknown) tell(`There is no finding "${id}" to accept.`, 'yellow')
  const findings = [...left, ...notRecorded(checked)]
  const isOrphans = (one: Finding) => orphans.some(({ finding }) => finding === one)
  if (!json) printFindings(findings.filter(isOrphans), against)
  for (const check of checks) {
    const { current, retired } = check
    const { name } = current
    const own = findings.filter((one) => one.store === name && !isOrphans(one))
    if (retired.length) tell(`${name}: not run, since \`from\` retires them: ${listed(retired)}.`)
    if (!json) printVerdict(check, own, against)
    if (!own.length && !against && !isRecorded(check)) {
      tell(`${name}: this release is not recorded yet. Run carryover snapshot before you ship it.`)
    }
  }
  annotate(findings, json)
  if (json) {
    const stores = checks.map(asJson)
    printJson({ ok: !findings.length, stores, unread, findings: findingsAsJson(findings) })
  } else if (findings.length) tell(`${count(byCause(findings).length, 'finding')}.`)
  return findings.length ? FINDING : 0
}
