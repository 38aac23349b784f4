import { mkdirSync, writeFileSync } from 'node:fs'
import { posix } from 'node:path'

/**
 * Writes a folder for each entry, whose package.json leads into dist/. That is how a resolver finds
 * `carryover/zustand` if it ignores `exports`, as Metro does with package exports turned off.
 */
export const writeEntryFolders = (entries: readonly string[]): void => {
  for (const entry of entries) {
    const file = posix.relative(entry, `dist/${entry}`)
    const manifest = {
      main: `${file}.cjs`,
      module: `${file}.js`,
      types: `${file}.d.cts`,
      sideEffects: false,
    }
    mkdirSync(entry, { recursive: true })
    writeFileSync(`${entry}/package.json`, `${JSON.stringify(manifest, null, 2)}\n`)
  }
}
