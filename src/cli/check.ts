import { isRecorded } from './draft'
import type { Finding, Inspection } from './inspect'
import { count, listed, print, printJson, shown, tell } from './output'
import { type CheckFlags, findingsAsJson, printFindings, type Review, review } from './review'
import { type ExitCode, FINDING } from './stop'

/** With nothing to compare, a pass would mean nothing. */
const notRecorded = ({ subject: { name }, folder }: Inspection): Finding => ({
  id: `${name}:not-recorded`,
  store: name,
  code: 'not-recorded',
  message: `${shown(folder.path)} has no snapshot, so there is nothing to check against.`,
  mend: 'Run carryover snapshot, and commit what it writes.',
  sources: [],
})

/** An app that lists its stores in a config has not asked for the others to fail its check. */
const findingsOf = ({ app }: Review, inspection: Inspection): Finding[] => {
  const isOwed = !inspection.folder.recorded.length && (!app.config || inspection.subject.entry)
  return [...inspection.findings, ...(isOwed ? [notRecorded(inspection)] : [])]
}

const printVerdict = (inspection: Inspection, findings: Finding[]): void => {
  const { subject, release, records, unexamined, folder } = inspection
  const way = `on the way to version ${release.migrations.version} (${count(records, 'record')})`
  printFindings(findings)
  if (!unexamined.length) {
    if (!findings.length) print(`${subject.name}: nothing is lost ${way}.`, 'green')
  } else if (!findings.length || folder.recorded.length) {
    const verdict = findings.length ? 'not examined:' : `no finding ${way}. Not examined:`
    print(`${subject.name}: ${verdict}`, 'yellow')
    for (const note of unexamined) print(`  - ${note}`)
  }
}

export const checkCommand = async (flags: CheckFlags): Promise<ExitCode> => {
  const reviewed = await review(flags)
  const findings = reviewed.orphans.map(({ finding }) => finding)
  if (!flags.json) printFindings(findings)
  const stores = reviewed.inspections.map((inspection) => {
    const { subject, release, retired, records, unexamined } = inspection
    const { name: store, found } = subject
    const own = findingsOf(reviewed, inspection)
    const recorded = isRecorded(inspection)
    findings.push(...own)
    if (retired.length) tell(`${store}: not run, since \`from\` retires them: ${listed(retired)}.`)
    if (!flags.json) printVerdict(inspection, own)
    if (!own.length && !recorded) {
      tell(`${store}: this release is not recorded yet. Run carryover snapshot before you ship it.`)
    }
    const { version } = release.migrations
    return { store, key: found?.key, place: found?.place, version, recorded, records, unexamined }
  })
  const { unread } = reviewed
  if (flags.json) {
    printJson({ ok: !findings.length, stores, unread, findings: findingsAsJson(findings) })
  } else if (findings.length) tell(`${count(findings.length, 'finding')}.`)
  return findings.length ? FINDING : 0
}
