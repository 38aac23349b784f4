import { beforeAll, describe, expect, test } from 'vitest'
import type { App } from '../app'
import { compile, expectRun, installApps, type Kind, load, recordOf, storeCode } from './apps'
import { CHANGES } from './changes'

const { changedApp } = installApps()
const rows = Object.entries(CHANGES)

// A step is the same on each kind of store, so the rows take turns.
const kindOf = (i: number): Kind => (i % 2 ? 'plain' : 'chain')

describe('each kind of change', () => {
  let app: App
  let output: string
  let states: Record<string, unknown>
  const release = (side: 'before' | 'after') =>
    Object.fromEntries(
      rows.map(([name, row], i) => [
        `src/${name}.ts`,
        storeCode(name, kindOf(i), row[side], '', row.head),
      ]),
    )

  beforeAll(async () => {
    app = await changedApp(release('before'), release('after'))
    output = (await expectRun(app, 0, 'generate', ...rows.flatMap(([, row]) => row.flags))).stdout
    const records = rows.map(([name, { stored }], i) => recordOf(name, kindOf(i), stored))
    states = load(app, Object.keys(CHANGES), records)
  }, 240_000)

  test.each(rows)('%s', (name, { loads }) => {
    expect(states[name]).toEqual(loads)
  })

  test('the app compiles, and no step has an `any`', { timeout: 240_000 }, () => {
    expect(compile(app)).toBe('')
    const sources = Object.entries(app.files()).filter(([name]) => name.startsWith('src/'))
    expect(sources.filter(([, source]) => /\bany\b/.test(source))).toEqual([])
  })

  test('it shows what a conversion that it did not ask about does', () => {
    expect(output).toContain('evident: id is converted: 2 becomes "2".')
    expect(output).toContain('evident: tag is converted: "Two words" becomes ["Two words"].')
  })

  test('a second run finds nothing new', { timeout: 240_000 }, async () => {
    const files = app.files()
    expect((await expectRun(app, 0, 'generate')).stdout).toContain('Nothing has changed')
    expect(app.files()).toEqual(files)
  })
})
