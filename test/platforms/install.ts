// Installs the packed tarball beside the tools, where the apps in this folder find it.
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import type { TestProject } from 'vitest/node'
import { run } from '../package/run'

export default async (project: TestProject) => {
  const { tarball } = project.getProvidedContext()
  const folder = import.meta.dirname
  for (const old of ['.apps', 'node_modules/carryover']) {
    rmSync(join(folder, old), { recursive: true, force: true })
  }
  await run(folder, 'npm', 'install', '--no-save', '--no-audit', '--no-fund', tarball)
}
