// The questions, through a real pseudo-terminal.
import { stripVTControlCharacters } from 'node:util'
import { spawn } from '@lydell/node-pty'
import { expect, onTestFinished, test, vi } from 'vitest'
import type { App } from '../app'
import { CLI, compile, installApps, load, recordOf, storeCode } from './apps'

vi.setConfig({ testTimeout: 240_000 })
const { changedApp } = installApps()
const [DOWN, ENTER, CTRL_C] = ['\x1b[B', '\r', '\x03']

const terminalIn = ({ folder }: App, ...args: string[]) => {
  const env = { ...process.env, TERM: 'xterm' }
  const terminal = spawn(process.execPath, [CLI, 'generate', ...args], {
    cwd: folder,
    cols: 200,
    rows: 50,
    env,
  })
  let output = ''
  let exitCode: number | undefined
  terminal.onData((data) => {
    output += data
  })
  terminal.onExit((exit) => {
    exitCode = exit.exitCode
  })
  onTestFinished(() => {
    if (exitCode === undefined) terminal.kill()
  })
  const wait = { timeout: 120_000 }
  return {
    /** Waits for a text, and then presses some keys. */
    async on(text: string, ...keys: string[]) {
      await vi.waitFor(() => expect(stripVTControlCharacters(output)).toContain(text), wait)
      output = ''
      for (const key of keys) terminal.write(key)
    },
    exitCode: () => vi.waitUntil(() => exitCode !== undefined, wait).then(() => exitCode),
  }
}

const changed = () =>
  changedApp(
    {
      'src/prefs.ts': storeCode('prefs', 'chain', [
        "{ beta: boolean; box: { showRich: boolean }; size: number; theme: 'dark' | 'sepia'; tabs: { url: string }[] }",
        "{ beta: false, box: { showRich: true }, size: 1, theme: 'dark', tabs: [] }",
      ]),
    },
    {
      'src/prefs.ts': storeCode('prefs', 'chain', [
        "{ hideRich: boolean; px: number; theme: 'dark' | 'light'; tabs: { url: string; order: number }[] }",
        "{ hideRich: false, px: 1, theme: 'dark', tabs: [] }",
      ]),
    },
  )

test('it asks what the flags leave open, preselects nothing, and writes the step', async () => {
  const app = await changed()
  const terminal = terminalIn(app, '--rename', 'size=px')
  await terminal.on('beta is gone', ENTER)
  await terminal.on('Removed: delete what users have stored', DOWN, DOWN, ENTER)
  await terminal.on('Its fields have moved', DOWN, DOWN, ENTER)
  await terminal.on('hideRich (the names suggest another meaning or unit)', DOWN, ENTER)
  await terminal.on('theme can no longer be "sepia"', DOWN, DOWN, ENTER)
  await terminal.on('What do old records get?', 'x', ENTER)
  await terminal.on('takes a number, not "x"', '\x7f', '7', ENTER)
  await terminal.on('version 1 is recorded')
  expect(await terminal.exitCode()).toBe(0)

  expect(compile(app)).toBe('')
  const stored = {
    beta: true,
    box: { showRich: true },
    size: 9,
    theme: 'sepia',
    tabs: [{ url: '/' }],
  }
  expect(load(app, ['prefs'], [recordOf('prefs', 'chain', stored)]).prefs).toEqual({
    hideRich: true,
    px: 9,
    theme: 'light',
    tabs: [{ url: '/', order: 7 }],
  })
})

test('Ctrl-C at a later question leaves every file as it was', async () => {
  const app = await changed()
  const files = app.files()
  const terminal = terminalIn(app)
  await terminal.on('beta is gone', DOWN, ENTER)
  await terminal.on('box is gone', CTRL_C)
  await terminal.on('Nothing was written')
  expect(await terminal.exitCode()).toBe(1)
  expect(app.files()).toEqual(files)
})
