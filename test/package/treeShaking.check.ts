import { SourceMap } from 'node:module'
import { describe, expect, inject, test } from 'vitest'
import { bundle } from '../bench/bundle.mjs'

const FEATURES = {
  'add, convert, remove, rename': ['src/migrations/changes.ts', 'src/migrations/edits.ts'],
  storedAt: ['src/storage/features/storedAt.ts'],
  acrossTabs: ['src/storage/features/acrossTabs.ts', 'src/storage/features/forks.ts'],
  downgrade: ['src/storeless/downgrade.ts'],
  adopt: ['src/migrations/adopt.ts'],
}

/** The source files that have a line in an app's bundle, as the package's own source maps tell it. */
const sourcesOf = (contents) => {
  const [map, code] = bundle(contents, inject('copy'), { sourcemap: 'external' }).outputFiles
  const sourceMap = new SourceMap(JSON.parse(map.text))
  const files = code.text
    .split('\n')
    .map((line, number) => sourceMap.findEntry(number, line.length).originalSource)
  return [...new Set(files)]
}

describe.each(['zustand', 'redux'])('an app on %s', (host) => {
  const appWith = (names) =>
    sourcesOf(`
      export * from 'carryover/${host}'
      export { defineMigrations, ${names} } from 'carryover'`)

  test.each(Object.entries(FEATURES))(
    'has the code of %s only if it imports that',
    (names, files) => {
      const others = Object.keys(FEATURES).filter((other) => other !== names)
      expect(appWith(others).filter((file) => files.includes(file))).toEqual([])
      expect(appWith(names)).toEqual(expect.arrayContaining(files))
    },
  )
})

test.each(['zustand', 'redux'])(
  'a lite app on %s has nothing of the guard or the merge',
  (host) => {
    const guardsIn = (entry) =>
      sourcesOf(`export * from '${entry}'; export { defineMigrations } from 'carryover'`).filter(
        (file) => /^src\/(storage|merge|leftovers)\//.test(file),
      )
    expect(guardsIn(`carryover/${host}/lite`)).toEqual([])
    expect(guardsIn(`carryover/${host}`)).toContain('src/merge/merge.ts')
  },
)
