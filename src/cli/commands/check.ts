import {
  type AppCheck,
  type CheckFlags,
  checkApp,
  findingsAsJson,
  printFindings,
} from '../checks/checkApp'
import type { Finding, StoreCheck } from '../checks/checkStore'
import { count, listed, print, printJson, shown, tell } from '../io/output'
import { type ExitCode, FINDING } from '../io/stop'
import { isRecorded } from '../snapshots/draftSnapshot'

/** With nothing to compare, a pass would mean nothing. */
const notRecorded = ({ current: { name }, folder }: StoreCheck): Finding => ({
  id: `${name}:not-recorded`,
  store: name,
  code: 'not-recorded',
  message: `${shown(folder.path)} has no snapshot, so there is nothing to check against.`,
  fix: 'Run carryover snapshot, and commit what it writes.',
  sources: [],
})

/** An app that lists its stores in a config has not asked for the others to fail its check. */
const findingsOf = ({ app }: AppCheck, check: StoreCheck): Finding[] => {
  const isOwed = !check.folder.recorded.length && (!app.config || check.current.entry)
  return [...check.findings, ...(isOwed ? [notRecorded(check)] : [])]
}

const printVerdict = (check: StoreCheck, findings: Finding[]): void => {
  const { current, release, records, unexamined, folder } = check
  const way = `on the way to version ${release.migrations.version} (${count(records, 'record')})`
  printFindings(findings)
  if (!unexamined.length) {
    if (!findings.length) print(`${current.name}: nothing is lost ${way}.`, 'green')
  } else if (!findings.length || folder.recorded.length) {
    const verdict = findings.length ? 'not examined:' : `no finding ${way}. Not examined:`
    print(`${current.name}: ${verdict}`, 'yellow')
    for (const note of unexamined) print(`  - ${note}`)
  }
}

export const checkCommand = async (flags: CheckFlags): Promise<ExitCode> => {
  const checked = await checkApp(flags)
  const findings = checked.orphans.map(({ finding }) => finding)
  if (!flags.json) printFindings(findings)
  const stores = checked.checks.map((check) => {
    const { current, release, retired, records, unexamined } = check
    const { name: store, found } = current
    const own = findingsOf(checked, check)
    const recorded = isRecorded(check)
    findings.push(...own)
    if (retired.length) tell(`${store}: not run, since \`from\` retires them: ${listed(retired)}.`)
    if (!flags.json) printVerdict(check, own)
    if (!own.length && !recorded) {
      tell(`${store}: this release is not recorded yet. Run carryover snapshot before you ship it.`)
    }
    const { version } = release.migrations
    return { store, key: found?.key, place: found?.place, version, recorded, records, unexamined }
  })
  const { unread } = checked
  if (flags.json) {
    printJson({ ok: !findings.length, stores, unread, findings: findingsAsJson(findings) })
  } else if (findings.length) tell(`${count(findings.length, 'finding')}.`)
  return findings.length ? FINDING : 0
}
