import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { describe, expect, test } from 'vitest'
import { guarded, plain, promising } from '../contract/besideHost'
import { hosts } from '../contract/hosts'
import { oddStorages } from '../contract/oddStorages'
import { useFakeClock } from '../contract/timed'
import { packages } from './packages'
import { play, stories, withHostOptions, withMigrations } from './stories'

const rows = [
  ...packages.map(({ name, make }) => ({ name, makers: [make] })),
  ...oddStorages.map(({ name, make, mayLackSideKeys }) => ({
    name: `One that ${name}`,
    makers: [(key) => make(new Map(), key), (key) => promising(make(new Map(), key))],
    mayLackSideKeys,
  })),
]

/** The distinct results of a story, over both hosts and each way of writing the releases. */
const resultsOf = async (story, row, library, styles) => {
  const results = new Set()
  for (const host of hosts) {
    for (const make of row.makers) {
      for (const style of styles) {
        const setting = { library, host, storage: make(host.key), releases: style(host) }
        results.add((await play(story, setting)).join(', ') || 'ok')
      }
    }
  }
  return [...results].sort()
}

const cells = new Map()

useFakeClock()

describe.each(rows.map((row) => [row.name, row]))('%s', (_, row) => {
  test.each(Object.entries(stories))('H2 %s', async (title, story) => {
    const onHost = await resultsOf(story, row, plain, [withHostOptions])
    const results = await resultsOf(story, row, guarded, [withHostOptions, withMigrations])
    cells.set(`${row.name} ${title}`, `${onHost.join(' or ')} → ${results.join(' or ')}`)

    // K12: with no room for an interim record, saving stops to protect a record that did not load.
    const needsInterim = title === 'Rollback' || title === 'Broken release'
    const allowed = row.mayLackSideKeys && needsInterim ? ['ok', 'new lost'] : ['ok']
    expect(allowed).toEqual(expect.arrayContaining(results))
    if (!needsInterim) expect(onHost, 'on the plain host').toEqual(['ok'])
  })
})

// `--update` writes the table.
test('docs/storages.md has these results', async ({ skip }) => {
  const titles = Object.keys(stories)
  skip(cells.size < rows.length * titles.length, 'only a part of the matrix has run')
  const line = (fields) => `| ${fields.join(' | ')} |\n`
  // Storages with the same results share a line.
  const namesByResults = new Map()
  for (const { name } of rows) {
    const results = titles.map((title) => cells.get(`${name} ${title}`)).join(' | ')
    namesByResults.set(results, [...(namesByResults.get(results) ?? []), name])
  }
  const table = [
    line(['Storage', ...titles]),
    `${'|---'.repeat(titles.length + 1)}|\n`,
    ...[...namesByResults].map(([results, names]) =>
      line([names.join('; ').replaceAll('; One', '; one'), results]),
    ),
  ].join('')

  const path = fileURLToPath(new URL('../../docs/storages.md', import.meta.url))
  const parts = readFileSync(path, 'utf8').split(/^\| Storage \| Fresh install .*\n(?:\|.*\n)*/m)
  expect(parts).toHaveLength(2)
  await expect(parts.join(table)).toMatchFileSnapshot(path)
})
