#!/usr/bin/env node
import { Console } from 'node:console'
import { isMainThread } from 'node:worker_threads'
import { messageOf } from '../analysis/parts'
import { readCommitCommand } from './commands/readCommit'
import { printJson, tell } from './io/output'
import { type ExitCode, MISUSE, neverEnds, Stop } from './io/stop'
import { serveSecondLoad } from './loading/secondLoad'
import { runProgram } from './program'
import { READ_COMMIT } from './snapshots/baseline'

const report = (thrown: unknown): ExitCode => {
  const { exitCode, code, message, details } =
    thrown instanceof Stop
      ? thrown
      : new Stop(MISUSE, 'config', `Stopped by an error: ${messageOf(thrown)}`)
  tell(message, 'red')
  if (process.argv.includes('--json'))
    printJson({ ok: false, error: { code, message, ...details } })
  return exitCode
}

/** Ends at once, since the app's modules may have left a timer running, but not in mid-write. */
const exit = (code: ExitCode): void => {
  process.stdout.write('', () => process.stderr.write('', () => process.exit(code)))
}

const main = (): void => {
  // Standard output is for results, whatever the app's code logs.
  Object.assign(console, new Console(process.stderr))
  // A chain reports its author's mistakes only outside production.
  if (process.env.NODE_ENV === 'production') delete process.env.NODE_ENV
  // A reader such as `head` may leave early.
  process.stdout.on('error', () => {})
  // A module of the app may start work that needs a real browser. The command's own errors all end below.
  process.on('uncaughtException', (thrown) => {
    tell(`The app's code threw in the background: ${messageOf(thrown)}`, 'yellow')
  })
  // Node would exit with 0 here, and CI would pass.
  process.once('beforeExit', () => exit(report(neverEnds())))
  const args = process.argv.slice(2)
  const isForCommit = args[0] === READ_COMMIT && process.send
  const done = isForCommit ? readCommitCommand(JSON.parse(`${args[1]}`)) : runProgram(args)
  done.catch(report).then(exit)
}

if (isMainThread) main()
else serveSecondLoad()
