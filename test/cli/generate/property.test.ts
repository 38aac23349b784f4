// `SEED=2 STORES=30` tries other changes. Each is a store of its own, so that one run of the command takes all.
import fc from 'fast-check'
import { expect, test } from 'vitest'
import {
  compile,
  expectRun,
  installApps,
  type Kind,
  load,
  recordOf,
  storeCode,
  withState,
} from './apps'
import {
  diceOf,
  randomChange,
  randomObject,
  randomValue,
  stateOf,
  withDefaults,
} from './randomChanges'

const { changedApp } = installApps()
const KINDS: Kind[] = ['chain', 'plain', 'redux']
const STORES = +(process.env.STORES ?? 9)
const RELEASES = 2

test('after random changes and truthful answers, the app compiles, the check passes, and every value arrives', {
  timeout: 600_000,
}, async () => {
  const numbers = fc.sample(fc.noBias(fc.nat()), {
    seed: +(process.env.SEED ?? 1),
    numRuns: 30_000,
  })
  const dice = diceOf(numbers.values())
  const stores = Array.from({ length: STORES }, (_, i) => {
    const [name, kind, type] = [`store${i}`, KINDS[i % KINDS.length], randomObject(dice)]
    const state = randomValue(dice, type) as object
    return { name, kind, type, state, file: `src/${name}.ts`, record: recordOf(name, kind, state) }
  })
  const first = stores.map(({ file, name, kind, type }) => [
    file,
    storeCode(name, kind, stateOf(type)),
  ])
  const app = await changedApp(Object.fromEntries(first), {})

  for (let release = 0; release < RELEASES; release++) {
    const flags: string[] = []
    for (const store of stores) {
      const { type, carry } = randomChange(dice, store.type, flags)
      Object.assign(store, { type, state: carry(store.state) })
      app.write({ [store.file]: withState(app.read(store.file), stateOf(type)) })
    }
    expect(flags.length).toBeGreaterThan(STORES)
    await expectRun(app, 0, 'generate', ...flags)
    expect(compile(app)).toBe('')
    const loaded = load(
      app,
      stores.map(({ name }) => name),
      stores.map(({ record }) => record),
    )
    expect(loaded).toEqual(
      Object.fromEntries(stores.map(({ name, type, state }) => [name, withDefaults(type, state)])),
    )
  }
  await expectRun(app, 0, 'check')
})
