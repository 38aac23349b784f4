// This process has loaded the app's modules as they were, so the edited ones are checked in another.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { text } from 'node:stream/consumers'
import { decode } from '../../analysis/encoding'
import type { CheckFlags } from '../checks/checkApp'
import type { Finding } from '../checks/findings'
import { MISUSE, Stop } from '../io/stop'
import { ownEnvironment } from '../loading/environment'

/** What `carryover snapshot` has found, or recorded. */
export interface Recording {
  stores: { store: string; version: number; written: string | null }[]
  findings: Finding[]
  /** What it has printed on standard error. */
  messages: string[]
}

const parse = (json: string) => {
  try {
    return JSON.parse(json)
  } catch {
    return { error: { code: 'config', message: 'The check ended with no result.' } }
  }
}

/** Runs the check for some stores, and records their snapshots if it passes. */
export const checkAgain = async (
  stores: string[],
  { project, config, against }: CheckFlags,
  signal: AbortSignal,
): Promise<Recording> => {
  if (!stores.length) return { stores: [], findings: [], messages: [] }
  const args = [
    ...Object.entries({ project, config, against }).flatMap(([name, value]) =>
      value === undefined ? [] : `--${name}=${value}`,
    ),
    ...stores.map((store) => `--only=${store}`),
  ]
  const command = [...process.execArgv, `${process.argv[1]}`, 'snapshot', '--json', ...args]
  const child = spawn(process.execPath, command, {
    env: ownEnvironment(),
    stdio: ['ignore', 'pipe', 'pipe'],
  })
  // The files can be put back only once it has ended.
  signal.addEventListener('abort', () => child.kill())
  const [stdout, stderr] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ])
  const { error, ...result } = parse(stdout)
  if (error) throw new Stop(MISUSE, error.code, `${error.message} No file has changed.`)
  return {
    stores: result.stores,
    findings: result.findings.map((one: Finding) => ({ ...one, state: decode(one.state) })),
    messages: stderr.split('\n').filter((line) => /: (not examined|note): /.test(line)),
  }
}
