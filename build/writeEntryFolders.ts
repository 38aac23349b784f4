import { mkdirSync, writeFileSync } from 'node:fs'

/**
 * Writes a folder for each entry, whose package.json leads into dist/. That is how a resolver finds
 * `carryover/zustand` if it ignores `exports`, as Metro does with package exports turned off.
 */
export const writeEntryFolders = (entries: readonly string[]): void => {
  for (const entry of entries) {
    const manifest = {
      main: `../dist/${entry}.cjs`,
      module: `../dist/${entry}.js`,
      types: `../dist/${entry}.d.cts`,
      sideEffects: false,
    }
    mkdirSync(entry, { recursive: true })
    writeFileSync(`${entry}/package.json`, `${JSON.stringify(manifest, null, 2)}\n`)
  }
}
