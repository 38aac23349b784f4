import { encode, show } from '../analysis/encoding'
import type { Release } from '../analysis/release'
import type { Snapshot } from '../analysis/snapshot'
import { same } from '../common/data'
import { type Config, loadConfig } from './config'
import { orphansOf, readFolder } from './folder'
import { type Finding, type Inspection, inspect } from './inspect'
import { count, listed, print, printJson, shown, tell } from './output'
import { type ExitCode, FINDING } from './stop'
import { withFixedChance } from './world'

export interface CheckFlags {
  config?: string
  json?: boolean
}

export const inspectAll = async (file?: string): Promise<[Config, Inspection[]]> => {
  // A step that formats a date must give the same text on a laptop and in CI.
  process.env.TZ = 'UTC'
  const config = await withFixedChance(() => loadConfig(file))
  const inspections: Inspection[] = []
  for (const [name, store] of config.stores) {
    inspections.push(await inspect(name, store, await readFolder(config, name)))
  }
  for (const orphan of orphansOf(config))
    tell(`${orphan} is not checked: the config has no such store.`, 'yellow')
  return [config, inspections]
}

/** Whether a snapshot has a release's steps and shape. */
export const describes = ({ from, steps, nested, shape }: Snapshot, release: Release): boolean =>
  same({ from, steps, nested }, release.history) && same(shape, release.shape)

const quoted = (id: string) => (/^[\w.:/-]+$/.test(id) ? id : `"${id.replace(/["$`\\]/g, '\\$&')}"`)

export const printFindings = (findings: Finding[]): void => {
  for (const { id, store, code, message, mend, addStep, state, sources } of findings) {
    print(`${store}: ${message}`, 'red')
    if (state !== undefined) print(`  On the state ${show(state, 400)}`)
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

/** With nothing to compare, a pass would mean nothing. */
const notRecorded = ({ store, folder }: Inspection): Finding => ({
  id: `${store}:not-recorded`,
  store,
  code: 'not-recorded',
  message: `${shown(folder.path)} has no snapshot, so there is nothing to check against.`,
  mend: 'Run carryover snapshot, and commit what it writes.',
  sources: [],
})

export const checkCommand = async (flags: CheckFlags): Promise<ExitCode> => {
  const [, inspections] = await inspectAll(flags.config)
  const findings: Finding[] = []
  const stores = inspections.map((inspection) => {
    const { store, release, folder, retired, records } = inspection
    const own = [
      ...inspection.findings,
      ...(folder.recorded.length ? [] : [notRecorded(inspection)]),
    ]
    const { version } = release.migrations
    const recorded = folder.recorded.some(({ snapshot }) => describes(snapshot, release))
    findings.push(...own)
    if (retired.length) tell(`${store}: not run, since \`from\` retires them: ${listed(retired)}.`)
    if (!flags.json) printFindings(own)
    if (!own.length && !flags.json) {
      print(
        `${store}: nothing is lost on the way to version ${version} (${count(records, 'record')}).`,
        'green',
      )
    }
    if (!own.length && !recorded) {
      tell(`${store}: this release is not recorded yet. Run carryover snapshot before you ship it.`)
    }
    return { store, version, recorded, records }
  })
  if (flags.json) printJson({ ok: !findings.length, stores, findings: findingsAsJson(findings) })
  else if (findings.length) tell(`${count(findings.length, 'finding')}.`)
  return findings.length ? FINDING : 0
}
