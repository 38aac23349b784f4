import { execFile } from 'node:child_process'
import { mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { promisify, stripVTControlCharacters } from 'node:util'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'

const root = fileURLToPath(new URL('../..', import.meta.url))
const temporary = mkdtempSync(join(tmpdir(), 'carryover-test-'))
let output: { stdout: string; stderr: string }

beforeAll(async () => {
  // This rejects unless the process ends by itself, with the exit code 0.
  output = await promisify(execFile)(
    process.execPath,
    ['node_modules/jiti/lib/jiti-cli.mjs', 'examples/terminal/main.ts'],
    {
      cwd: root,
      env: { ...process.env, TMPDIR: temporary, TEMP: temporary, JITI_FS_CACHE: 'false' },
    },
  )
}, 120_000)

afterAll(() => rmSync(temporary, { recursive: true }))

/** What is printed under one title, by heading, each on one line. */
const printedUnder = (title) =>
  stripVTControlCharacters(output.stdout)
    .split(/\n\n(?=\S)/)
    .find((text) => text.startsWith(title))
    .split('\n\n')
    .slice(1)
    .map((text) => text.replace(/\s+/g, ' '))

const printedFor = (host) => {
  const [before, steps, after, report, second] = printedUnder(host)
  return { before, steps, after, report, second }
}

describe.each([
  {
    host: 'Zustand',
    savesAfterLoad: 0,
    before: "{ dark: true, fontSize: 18, home: 'Lisbon, Portugal' }",
    steps: ['group-look', 'name-themes', 'split-home'],
    diff: "- look.dark: true + look.theme: 'dark'",
    after: "look: { theme: 'dark', fontSize: 18 }, place: { city: 'Lisbon', country: 'Portugal' }",
  },
  {
    host: 'Redux',
    savesAfterLoad: 1,
    before: "{ text: 'Passport', done: true, priority: 2 }",
    steps: ['call-them-items', 'say-packed', 'name-priorities', 'count-items'],
    diff: "- items.0.priority: 2 + items.0.priority: 'high'",
    after: "{ text: 'Passport', packed: true, priority: 'high', count: 1 }",
  },
])('the terminal example on $host', ({ host, before, steps, diff, after, savesAfterLoad }) => {
  test('prints the state before, each step and the state after', () => {
    const printed = printedFor(host)
    expect(printed.before).toContain(before)
    expect(printed.steps.match(/\d\. [a-z-]+/g)).toEqual(
      steps.map((step, i) => `${i + 2}. ${step}`),
    )
    expect(printed.steps).toContain(diff)
    expect(printed.after).toContain(after)
  })

  test('S1 H1 skips several versions in one write, and a second start runs nothing', () => {
    const { report, second } = printedFor(host)
    expect(report).toContain(`status: upgraded, from version 1 to ${steps.length + 1}`)
    expect(report).toContain(`steps run: ${steps.join(', ')} writes to the record: 1`)
    expect(second).toContain('status: current')
    expect(second).toContain(`steps run: none writes to the record: ${savesAfterLoad}`)
  })
})

test('K2 L2 the terminal example keeps the record through a broken release', () => {
  const [report, interim, fixed, recovery] = printedUnder('A broken release')
  const itemsIn = (text) => [...text.matchAll(/text: '(.*?)'/g)].map(([, item]) => item)
  expect(report).toMatch(/status: failed.* writes to the record: 0 error: .*tidy-items/)
  expect(itemsIn(interim)).toEqual(['Tent'])
  expect(itemsIn(fixed)).toEqual(['Passport', 'Sun hat'])
  expect(recovery).toMatch(/kept: 'record', reason: 'no-base', backupId: '\d+/)
})

test('the terminal example removes its folder, and warns of nothing', () => {
  expect(output.stdout).toContain(`Their files are in ${join(temporary, 'carryover-')}`)
  expect(readdirSync(temporary).filter((name) => name.startsWith('carryover-'))).toEqual([])
  expect(output.stderr).toBe('')
})
