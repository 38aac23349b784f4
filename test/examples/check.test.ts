import { spawnSync } from 'node:child_process'
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { expect, onTestFinished, test } from 'vitest'

const root = fileURLToPath(new URL('../..', import.meta.url))

const check = (cwd) => {
  const args = [join(root, 'dist/cli.js'), 'check', '--json']
  return JSON.parse(spawnSync(process.execPath, args, { cwd, encoding: 'utf8' }).stdout)
}

test.each([
  ['settings', 'preferences', 2],
  ['playground', 'settings', 4],
  ['redux-toolkit', 'root', 4],
])('`carryover check` passes in examples/%s, with no config', (name, store, version) => {
  expect(check(join(root, 'examples', name))).toMatchObject({
    ok: true,
    stores: [{ store, version, recorded: true }],
  })
})

test("`carryover check` would have stopped the playground's broken release", () => {
  const app = mkdtempSync(join(tmpdir(), 'carryover-test-'))
  onTestFinished(() => rmSync(app, { recursive: true }))
  cpSync(join(root, 'examples/playground'), app, { recursive: true })
  mkdirSync(join(app, 'node_modules'))
  symlinkSync(root, join(app, 'node_modules/carryover'), 'junction')
  for (const name of ['zod', 'zustand', 'typescript']) {
    symlinkSync(join(root, 'node_modules', name), join(app, 'node_modules', name), 'junction')
  }
  // The broken release came before version 4 was recorded.
  rmSync(join(app, 'carryover/settings/v4.snapshot.json'))
  const chain = join(app, 'src/settings/migrations.ts')
  writeFileSync(chain, readFileSync(chain, 'utf8').replace('toLocale)', 'toLocaleWrongly)'))

  expect(check(app)).toMatchObject({
    ok: false,
    findings: [{ id: 'settings:step-failed:use-language-tags' }],
  })
})
