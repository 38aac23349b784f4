// The command with no terminal, as a script runs it.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, test, vi } from 'vitest'
import type { App, Files } from '../app'
import { CLI, expectRun, installApps, storeCode } from './apps'

vi.setConfig({ testTimeout: 240_000, hookTimeout: 240_000 })
const { changedApp, createApp } = installApps()

const BEFORE: Files = {
  'src/prefs.ts': storeCode('prefs', 'chain', [
    "{ showRich: boolean; theme: 'dark' | 'sepia'; tabs: { url: string }[] }",
    "{ showRich: true, theme: 'dark', tabs: [] }",
  ]),
  'src/zoom.ts': storeCode('zoom', 'plain', ['{ size: number }', '{ size: 1 }']),
}
const AFTER: Files = {
  'src/prefs.ts': storeCode('prefs', 'chain', [
    "{ hideRich: boolean; theme: 'dark' | 'light'; tabs: { url: string; note: string }[] }",
    "{ hideRich: false, theme: 'dark', tabs: [] }",
  ]),
  'src/zoom.ts': storeCode('zoom', 'plain', ['{ px: number }', '{ px: 1 }']),
}
const FOR_PREFS = [
  '--rename',
  'showRich=hideRich',
  '--map',
  'theme:sepia=light',
  '--set',
  'tabs.*.note="a=b"',
]

describe('a run that must write nothing', () => {
  let app: App
  let files: Files
  const runIdle = async (code: number, ...args: string[]) => {
    const outcome = await expectRun(app, code, ...args)
    expect(app.files()).toEqual(files)
    return outcome
  }
  beforeAll(async () => {
    app = await changedApp(BEFORE, AFTER)
    files = app.files()
  })

  test("each of check's findings ends with the command", async () => {
    const findings = (await runIdle(1, 'check')).stdout.trim().split('\n\n')
    expect(findings.map((one) => one.split('\n').at(-1))).toEqual(
      Array(4).fill('  To write the step: npx carryover generate'),
    )
  })

  test('each open question is printed with its flags, though the other store has its answer', async () => {
    expect((await runIdle(1, 'generate', '--rename', 'size=px')).stdout).toMatchInlineSnapshot(`
      "prefs: showRich is gone. What has become of it?
        --rename showRich=hideRich
          The names showRich and hideRich suggest another meaning or unit, and a rename keeps the value as it is.
        --remove showRich
        --custom showRich

      prefs: theme can no longer be "sepia". What does that become?
        --map theme:sepia=dark
        --map theme:sepia=light

      prefs: tabs.*.note is required, and takes a string. What do old records get?
        --set 'tabs.*.note=<JSON>'

      "
    `)
  })

  test('--json has the questions', async () => {
    const { stdout } = await runIdle(1, 'generate', '--json', '--store', 'zoom')
    const flags = ['--rename size=px', '--remove size', '--custom size']
    expect(JSON.parse(stdout)).toMatchObject({
      ok: false,
      files: [],
      questions: [{ store: 'zoom', code: 'field-removed', path: 'size', flags }],
    })
  })

  test.each([
    [['--set', 'tabs.*.note=3'], 'the field takes a string, not 3'],
    [['--store', 'zoom', '--remove', 'showRich'], 'no stored field is called showRich'],
    [['--store', 'nope'], 'The stores are: prefs, zoom'],
    [['--rename', 'size'], 'it takes <old path>=<new path>'],
  ])('%j is a wrong call', async (flags, message) => {
    expect((await runIdle(2, 'generate', ...flags)).stderr).toContain(message)
  })

  test('--dry-run prints the diff', async () => {
    const { stdout } = await runIdle(
      0,
      'generate',
      '--dry-run',
      '--store',
      'zoom',
      '--rename',
      'size=px',
    )
    expect(stdout).toContain(
      "-import { persist } from 'zustand/middleware'\n+import { persist } from 'carryover/zustand/lite'",
    )
    expect(stdout).toContain('--- /dev/null\n+++ b/src/zoom.migrations.ts')
  })
})

test('--store and --name: one store gets its step and its snapshot, with the warning', async () => {
  const app = await changedApp(BEFORE, AFTER)
  const { stdout } = await expectRun(
    app,
    0,
    'generate',
    '--json',
    '--store',
    'prefs',
    '--name',
    'tidy',
    ...FOR_PREFS,
  )
  const { stores, files } = JSON.parse(stdout)
  expect(stores).toMatchObject([
    {
      store: 'prefs',
      steps: ['tidy'],
      warnings: [expect.stringContaining('another meaning or unit')],
    },
  ])
  expect(files.sort()).toEqual([
    'carryover/prefs/v1.d.ts',
    'carryover/prefs/v1.snapshot.json',
    'src/prefs.ts',
  ])
  expect(app.read('src/zoom.ts')).toBe(AFTER['src/zoom.ts'])

  app.write({ 'src/prefs.ts': app.read('src/prefs.ts').replace(/hideRich:/g, 'plain:') })
  const again = await expectRun(
    app,
    2,
    'generate',
    '--store',
    'prefs',
    '--name',
    'tidy',
    '--rename',
    'hideRich=plain',
  )
  expect(again.stderr).toContain('has had a step "tidy" already')
})

test('with no snapshot, it says how to record the released code, and records none', async () => {
  const app = createApp(AFTER)
  const files = app.files()
  const { stdout } = await expectRun(app, 1, 'generate', '--rename', 'size=px')
  expect(stdout).toMatch(/--against .* or run carryover snapshot on that code/)
  expect(app.files()).toEqual(files)
})

describe('every file stays as it was', () => {
  /** A store whose chain does something when the check that follows the edit loads it. */
  const appThat = (action: string) => {
    const release = (field: string) => ({
      'src/a.ts': storeCode(
        'a',
        'chain',
        [`{ ${field}: number }`, `{ ${field}: 1 }`],
        '',
        "import { repair } from './repair'",
      ).replace('<State>(),', '<State>().ensure(repair),'),
      'src/repair.ts': `import { readFileSync, writeFileSync } from 'node:fs'
        if (readFileSync('src/a.ts', 'utf8').includes('rename')) { ${action} }
        export const repair = () => {}`,
    })
    return changedApp(release('size'), release('px'))
  }

  test('after a failure', async () => {
    const app = await changedApp(BEFORE, AFTER)
    // The first store's snapshot is written, and then the second one's type cannot be.
    app.write({ 'carryover/zoom/v1.d.ts/.keep': '' })
    const files = app.files()
    const { stderr } = await expectRun(app, 2, 'generate', ...FOR_PREFS, '--rename', 'size=px')
    expect(stderr).toContain('No file has changed')
    expect(app.files()).toEqual(files)
  })

  test.skipIf(process.platform === 'win32')('after Ctrl-C', async () => {
    const app = await appThat(
      "writeFileSync('../checking', ''); for (const end = Date.now() + 60_000; Date.now() < end; );",
    )
    const files = app.files()
    const child = spawn(process.execPath, [CLI, 'generate', '--rename', 'size=px'], {
      cwd: app.folder,
    })
    await vi.waitUntil(() => existsSync(join(app.folder, '../checking')), { timeout: 200_000 })
    expect(app.files()).not.toEqual(files)
    child.kill('SIGINT')
    expect(await once(child, 'exit')).toEqual([1, null])
    expect(app.files()).toEqual(files)
  })
})
