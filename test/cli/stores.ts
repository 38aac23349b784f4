// Stores as source text, and a table of releases that one run of the command judges.
import { beforeAll, describe, expect, test } from 'vitest'
import type { App, Files } from './app'

export const HEAD = `import { add, adopt, convert, defineMigrations, remove, rename, replace, storedAt } from 'carryover'
import { persist as guarded } from 'carryover/zustand'
import { createMigrate, persistCombineReducers, persistReducer } from 'redux-persist'
import autoMergeLevel2 from 'redux-persist/lib/stateReconciler/autoMergeLevel2'
import hardSet from 'redux-persist/lib/stateReconciler/hardSet'
import storage from 'redux-persist/lib/storage'
import { create } from 'zustand'
import { persist } from 'zustand/middleware'
import { z } from 'zod'
import { z as z3 } from 'zod/v3'
`
export const zustand = (type: string, options = '', head = '') =>
  `${HEAD}${head}\ncreate<${type}>()(persist(() => null as never, { name: 'KEY', ${options} }))`
export const chained = (type: string, chain: string, options = '', head = '') =>
  `${HEAD}${head}\ncreate<${type}>()(guarded(() => null as never, { name: 'KEY', migrations: ${chain}, ${options} }))`
export const redux = (type: string, options = '', head = '') =>
  `${HEAD}${head}\npersistReducer({ key: 'KEY', storage, ${options} }, () => ({}) as ${type})`

/** A store in two releases. They are model-labelled. */
export interface Row {
  before: string
  after: string
  findings?: string[]
  /** What its findings say, as JSON. */
  says?: string | RegExp
  /** What the check says that it did not examine, or notes. */
  unexamined?: string | RegExp
  /** A real record. */
  record?: unknown
}

export const describeReleases = (
  createApp: (files: Files) => App,
  table: Record<string, Row>,
  library: Files = {},
) =>
  describe('one run over many releases', () => {
    const rows = Object.entries(table)
    const release = (side: 'before' | 'after') =>
      Object.fromEntries(
        rows.map(([key, row]) => [`src/stores/${key}.ts`, row[side].replaceAll('KEY', key)]),
      )
    const records = rows.flatMap(([key, { record }]) =>
      record ? [[`carryover/${key}/real.json`, JSON.stringify(record)]] : [],
    )
    let app: App
    let result
    let text: string
    beforeAll(async () => {
      app = createApp({ ...library, ...Object.fromEntries(records), ...release('before') })
      expect(await app.run('snapshot')).toMatchObject({ code: 0 })
      app.write(release('after'))
      result = JSON.parse((await app.run('check --json')).stdout)
      text = (await app.run('check')).stdout
    }, 240_000)

    test.each(rows)('%s', (key, { findings = [], says = '', unexamined }) => {
      const own = result.findings.filter(({ store }) => store === key)
      expect(own.map(({ id }) => id)).toEqual(findings.map((id) => `${key}:${id}`))
      expect(JSON.stringify(own)).toMatch(says)
      const notes = result.stores.find(({ store }) => store === key)?.unexamined.join('\n') ?? ''
      if (unexamined) expect(notes).toMatch(unexamined)
      else expect(notes).toBe('')
      const isClean = !findings.length && !unexamined
      expect(new RegExp(`^${key}: nothing is lost`, 'm').test(text)).toBe(isClean)
    })

    test('each finding can be accepted, and then stays away', async () => {
      const ids = result.findings.map(({ id }) => id).join(' ')
      expect(await app.run(`snapshot --accept ${ids}`)).toMatchObject({ code: 0 })
      expect(JSON.parse((await app.run('check --json')).stdout).findings).toEqual([])
    }, 240_000)
  })
