import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { withClock } from './clock'
import { createDisk } from './disk'
import { pairs } from './pairs'

// Where carryover means to differ from the plain host with no fault in sight. The differential
// test steers around each of these.

const [zustand, redux] = pairs

beforeEach(() => {
  for (const level of ['warn', 'error']) vi.spyOn(console, level).mockImplementation(() => {})
})
afterEach(() => void vi.restoreAllMocks())

/** Gives what `scene` returns on the plain host, and with carryover. */
const both = async (pair, scene) => {
  const play = (isGuarded) =>
    withClock((clock) => {
      const { data, storageOf } = createDisk(false)
      const start = async (release, features = []) => {
        const app = pair.start(isGuarded, storageOf({}), features, release)
        await clock.settle()
        const edit = (patch) => {
          app.replace({ ...app.state(), ...patch })
          return clock.settle()
        }
        return { ...app, edit }
      }
      return scene({ start, data, clock })
    })
  return { plain: await play(false), guarded: await play(true) }
}

test('H1 redux: a start on an empty key saves nothing, so a later migrate does not meet saved defaults', async () => {
  const results = await both(redux, async ({ start, data }) => {
    await start({ version: 1 })
    return [data.size, (await start({ version: 2 })).state().list]
  })
  expect(results).toEqual({ plain: [1, ['from 1']], guarded: [0, []] })
})

test('S1 redux: a slice that the reducer did not start with is stored before _persist', async () => {
  const results = await both(redux, async ({ start, data }) => {
    await (await start({ version: 1 })).edit({ added: 1 })
    return Object.keys(JSON.parse(data.get('persist:app'))).slice(-2)
  })
  expect(results).toEqual({ plain: ['_persist', 'added'], guarded: ['added', '_persist'] })
})

test('K11 redux: persist() after pause() sets off no timeout, whose REHYDRATE would save', async () => {
  const results = await both(redux, async ({ start, data, clock }) => {
    const app = await start({ version: 1, timeout: 5000 })
    await app.edit({ count: 1 })
    app.pause()
    await app.edit({ count: 2 })
    app.persist()
    await clock.settle()
    return JSON.parse(data.get('persist:app')).count
  })
  expect(results).toEqual({ plain: '2', guarded: '1' })
})

test('K3 redux: a slice that is null behind a transform is no reason to set a record aside', async () => {
  const results = await both(redux, async ({ start, data }) => {
    await (await start({ version: 1 }, ['transform of every field'])).edit({ added: null })
    await (await start({ version: 1 }, ['transform of every field'])).edit({ count: 1 })
    return data.has('persist:app-carryover-0')
  })
  expect(results).toEqual({ plain: false, guarded: false })
})

test('S3 zustand: a record that the host discards is set aside', async () => {
  const results = await both(zustand, async ({ start, data }) => {
    await (await start({ version: 1 })).edit({ draft: 'mine' })
    await (await start({ version: 2 }, ['no migrate'])).edit({ count: 1 })
    return [...data].filter(([, text]) => text.includes('mine')).map(([key]) => key)
  })
  expect(results).toEqual({ plain: [], guarded: ['app-carryover-0'] })
})

test('K1 zustand: a change before rehydrate() does not replace the record', async () => {
  const results = await both(zustand, async ({ start }) => {
    await (await start({ version: 1 })).edit({ draft: 'mine' })
    const app = await start({ version: 1 }, ['skipHydration'])
    await app.edit({ count: 1 })
    await app.rehydrate()
    return app.state().draft
  })
  expect(results).toEqual({ plain: '', guarded: 'mine' })
})

test.each(pairs)('K5 $name: after a rollback, changes do not go to the record', async (pair) => {
  const results = await both(pair, async ({ start, data }) => {
    await (await start({ version: 2 })).edit({ count: 1 })
    const [[key, text]] = data
    await (await start({ version: 1 })).edit({ count: 2 })
    return data.get(key) === text
  })
  expect(results).toEqual({ plain: false, guarded: true })
})
