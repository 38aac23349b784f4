import { relative, resolve } from 'node:path'
import { encode, show } from '../../analysis/encoding'
import { byCause, type Finding } from '../checks/findings'
import { ownEnvironment } from '../loading/environment'
import { findTop } from './git'
import { listed, print, tell } from './output'

/** An argument as a shell takes it. */
const quoted = (text: string) =>
  /^[\w.:/+-]+$/.test(text) ? text : `"${text.replace(/["$`\\]/g, '\\$&')}"`

const otherPaths = ({ paths }: Finding): string[] =>
  paths ? [`The same goes for ${listed(paths.slice(1), 20)}.`] : []

/**
 * Prints one finding for each cause.
 *
 * @param against The ref of `--against`, which the command that accepts a finding needs too.
 */
export const printFindings = (findings: Finding[], against?: string): void => {
  const accept = `carryover snapshot${against ? ` --against ${quoted(against)}` : ''} --accept`
  for (const finding of byCause(findings)) {
    const { id, store, code, message, fix, addStep, candidates, state, sources } = finding
    print(`${store}: ${message}`, 'red')
    for (const line of otherPaths(finding)) print(`  ${line}`)
    if (state !== undefined) print(`  On the state ${show(state, 400)}`)
    if (candidates) print(`  New fields that may be its place: ${listed(candidates, 8)}.`)
    print(`  ${fix}`)
    for (const step of addStep?.split('\n') ?? []) print(`    ${step}`, 'green')
    if (code !== 'not-recorded') {
      print(`  Seen in ${listed(sources)}.`, 'dim')
      print(`  If this is meant: ${accept} ${quoted(id)}`, 'dim')
    }
    if (finding.command) print(`  To write the step: ${finding.command}`, 'bold')
    print()
  }
}

/** The same for `--json`. `mend` is the first name of `fix`, which scripts may still read. */
export const findingsAsJson = (findings: Finding[]): unknown[] =>
  byCause(findings).map(({ cause, ...finding }) => ({
    ...finding,
    mend: finding.fix,
    state: encode(finding.state),
  }))

const escaped = (text: string, special: RegExp) => text.replace(special, encodeURIComponent)

/**
 * Under GitHub Actions, marks each finding on its store's call. The runner reads both streams, so
 * with `--json` standard output stays one object.
 */
export const annotate = (findings: Finding[], isJson?: boolean): void => {
  const { GITHUB_ACTIONS, GITHUB_WORKSPACE = '.' } = ownEnvironment()
  if (GITHUB_ACTIONS !== 'true' || !findings.length) return
  const top = findTop() ?? GITHUB_WORKSPACE
  for (const finding of byCause(findings)) {
    const { id, store, message, fix, addStep = [], place = '' } = finding
    const [, file, line] = /^(.*):(\d+)$/.exec(place) ?? []
    const where = file && { file: relative(top, resolve(file)).replaceAll('\\', '/'), line }
    const properties = Object.entries({ ...where, title: id })
      .map(([name, value]) => `${name}=${escaped(`${value}`, /[%\r\n:,]/g)}`)
      .join(',')
    const text = [`${store}: ${message}`, otherPaths(finding), fix, addStep, finding.command ?? []]
      .flat()
      .join('\n')
    const write = isJson ? tell : print
    write(`::error ${properties}::${escaped(text, /[%\r\n]/g)}`)
  }
}
