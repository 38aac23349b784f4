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

const check = (cwd) =>
  spawnSync(process.execPath, [join(root, 'dist/cli.js'), 'check'], { cwd, encoding: 'utf8' })

test.each(['playground', 'redux-toolkit'])('`carryover check` passes in examples/%s', (name) => {
  const { status, stdout, stderr } = check(join(root, 'examples', name))
  expect(status, stdout + stderr).toBe(0)
})

test("`carryover check` would have stopped the playground's broken release", () => {
  const app = mkdtempSync(join(tmpdir(), 'carryover-test-'))
  onTestFinished(() => rmSync(app, { recursive: true }))
  cpSync(join(root, 'examples/playground'), app, { recursive: true })
  mkdirSync(join(app, 'node_modules'))
  symlinkSync(root, join(app, 'node_modules/carryover'), 'junction')
  symlinkSync(join(root, 'node_modules/zod'), join(app, 'node_modules/zod'), 'junction')
  // The broken release came before version 4 was recorded.
  rmSync(join(app, 'carryover/settings/v4.snapshot.json'))
  const config = join(app, 'carryover.config.ts')
  writeFileSync(
    config,
    readFileSync(config, 'utf8').replaceAll('migrationsV4', 'brokenMigrationsV4'),
  )

  const { status, stdout, stderr } = check(app)
  expect(stdout + stderr).toMatch(/use-language-tags/)
  expect(stdout + stderr).toMatch(/step-failed/)
  expect(status).toBe(1)
})
