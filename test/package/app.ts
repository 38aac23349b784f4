import { existsSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { inject } from 'vitest'
import { run } from './run'

export const fixture = (name: string) =>
  readFileSync(new URL(`fixtures/${name}`, import.meta.url), 'utf8')

/** Makes a new app outside the checkout, and installs the tarball and `dependencies` in it. */
export const createApp = async (
  dependencies,
  { parent = inject('scratch'), overrides = {} } = {},
) => {
  const folder = mkdtempSync(join(parent, 'app-'))
  const write = (name, content) =>
    writeFileSync(
      join(folder, name),
      typeof content === 'string' ? content : JSON.stringify(content),
    )
  const manifestOf = (name) => join(folder, 'node_modules', name, 'package.json')
  write('package.json', {
    private: true,
    dependencies: { carryover: `file:${inject('tarball')}`, ...dependencies },
    overrides,
  })
  await run(folder, 'npm', 'install', '--no-audit', '--no-fund')
  return {
    folder,
    write,
    run: (command, ...args) => run(folder, command, ...args),
    /** Nothing, for a package that is not installed. */
    versionOf: (name) =>
      existsSync(manifestOf(name))
        ? JSON.parse(readFileSync(manifestOf(name), 'utf8')).version
        : undefined,
  }
}
