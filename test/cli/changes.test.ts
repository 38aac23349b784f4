import { beforeAll, describe, expect, test } from 'vitest'
import { type App, compile, findingsOf, installWithTypes, type JsonFinding } from './app'
import { CHANGES, type Change, DECLARATIONS } from './changes'

const createApp = installWithTypes()
const rows = Object.entries(CHANGES)

const fileOf = (name: string, type: string, chain?: string) => `import '../look.scss'
import { add, convert, defineMigrations, remove, rename, replace } from 'carryover'
import { persist } from '${chain ? 'carryover/zustand' : 'zustand/middleware'}'
import { create } from 'zustand'
${DECLARATIONS}
type State = ${type}
export const width = window.screen.width
export const use = create<State>()(
  persist(() => ({}) as State, { name: '${name}', ${chain ? `migrations: ${chain}` : ''} }),
)`

/** Each change is a store of its own, so that one run of the command judges them all. */
const release = (
  side: 'before' | 'after',
  chainOf: (name: string, change: Change) => string | undefined,
) =>
  Object.fromEntries(
    rows.map(([name, change]) => [
      `src/stores/${name}.ts`,
      fileOf(name, change[side], chainOf(name, change)),
    ]),
  )

const changed = async (chain?: string): Promise<[App, JsonFinding[]]> => {
  const app = createApp({ 'src/look.scss': 'a { b: c }', ...release('before', () => chain) })
  expect((await app.run('snapshot')).code).toBe(0)
  app.write(release('after', () => chain))
  return [app, findingsOf(await app.run('check --json'))]
}

const of = (findings: JsonFinding[], name: string) => findings.filter(({ store }) => store === name)
const idsOf = (findings: JsonFinding[], name: string) =>
  of(findings, name).map(({ id }) => id.slice(name.length + 1))

describe("under Zustand's own merge", () => {
  let findings: JsonFinding[]
  beforeAll(async () => {
    ;[, findings] = await changed()
  }, 120_000)

  test.each(rows)('%s', (name, change) => {
    expect(idsOf(findings, name)).toEqual(change.shallow ?? change.findings)
    for (const { fix, addStep } of of(findings, name)) {
      expect([fix, addStep]).toEqual([expect.stringContaining('Raise `version` to 1'), undefined])
    }
  })
})

describe('with migrations', () => {
  let app: App
  let findings: JsonFinding[]
  beforeAll(async () => {
    ;[app, findings] = await changed('defineMigrations<State>()')
  }, 120_000)

  const stepsOf = (found: JsonFinding[], name: string) =>
    of(found, name).flatMap(({ addStep }) => addStep ?? [])

  test.each(rows)('%s', (name, { findings: ids, steps = [], candidates }) => {
    expect(idsOf(findings, name)).toEqual(ids)
    expect(stepsOf(findings, name)).toEqual(steps.map((step) => expect.stringContaining(step)))
    expect(of(findings, name).find((one) => one.candidates)?.candidates).toEqual(candidates)
  })

  const fromState = () => 'defineMigrations<State>()'
  const fromRecorded = (name: string, { steps }: Change) =>
    steps ? `defineMigrations<import('../../carryover/${name}/v0').V0>()` : fromState()

  test.each([
    ["the store's state", fromState, true],
    ['the recorded type', fromRecorded, false],
  ])(
    'on a chain typed with %s, each printed step compiles and resolves its finding',
    async (_, start, hasCast) => {
      app.write(release('after', start))
      const printed = findingsOf(await app.run('check --json'))
      expect(stepsOf(printed, 'renamed')[0].includes('replace(')).toBe(hasCast)
      app.write(
        release('after', (name, change) => start(name, change) + stepsOf(printed, name).join('')),
      )
      expect(compile(app)).toBe('')
      const left = findingsOf(await app.run('check --json'))
      expect(left.filter(({ store }) => CHANGES[store].steps)).toEqual([])
    },
    240_000,
  )
})
