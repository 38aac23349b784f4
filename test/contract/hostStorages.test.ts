import { describe, expect, test } from 'vitest'
import { expectAsOnHost } from './besideHost'
import { v2 } from './contract'
import { oddIn, oddStorages, oneFile, READ_LIMIT, refusesLongReads, showsLate } from './oddStorages'
import { finish, idle, timedBothSizes } from './timed'

const defaults = { songs: [], volume: 5 }

/** Long enough for the slowest of the storages to have done all that it was asked. */
const rest = () => idle(300)

timedBothSizes((world, host, fullTest) => {
  // The plain host ignores `backups`, which makes carryover write beside the record.
  const release = (version) => ({
    defaults,
    version,
    backups: true,
    migrate: host.migrate((state) => ({ ...state, volume: state.volume + 1 })),
  })

  /** One run of the app. Gives the state that it started on. */
  const visit = async (w, storage, version, ...patches) => {
    const app = w.create(release(version), storage)
    await rest()
    const state = app.state()
    for (const patch of patches) await app.edit(patch)
    await rest()
    return state
  }

  describe.each(oddStorages)('a storage that $name', ({ make }) => {
    test('H2 keeps the work of each start', () =>
      expectAsOnHost(world, [defaults, { songs: ['a'], volume: 5 }, ['a', 'b']], async (w) => {
        const storage = oddIn(w, make)
        return [
          await visit(w, storage, 1, { songs: ['a'] }),
          await visit(w, storage, 1, { songs: ['a', 'b'] }),
          (await visit(w, storage, 1)).songs,
        ]
      }))

    test('H2 keeps an undo that comes before the change has landed', () =>
      expectAsOnHost(world, ['a'], async (w) => {
        const storage = oddIn(w, make)
        const app = await w.start(release(1), storage)
        await app.edit({ songs: ['a'] })
        await rest()
        app.set({ songs: [] })
        await idle(10)
        app.set({ songs: ['a'] })
        await rest()
        return (await visit(w, storage, 1)).songs
      }))

    test('H2 upgrades once for each version, with or without a change', () =>
      expectAsOnHost(world, { songs: ['a', 'b'], volume: 7 }, async (w) => {
        const storage = oddIn(w, make)
        await visit(w, storage, 1, { songs: ['a'] })
        await visit(w, storage, 2)
        await visit(w, storage, 3, { songs: ['a', 'b'] })
        return visit(w, storage, 3)
      }))

    test('H2 keeps a change made as soon as an upgrade has loaded', () =>
      expectAsOnHost(world, { songs: ['b'], volume: 6 }, async (w) => {
        const storage = oddIn(w, make)
        await visit(w, storage, 1, { songs: ['a'] })
        const app = w.create(release(2), storage)
        for (let tick = 0; tick < 100 && !app.isOpen(); tick++) await idle(5)
        await idle(5)
        app.set({ songs: ['b'] })
        await rest()
        return visit(w, storage, 2)
      }))

    test('H2 K10 is empty after a logout, and saves again', () =>
      expectAsOnHost(world, [[], ['next']], async (w) => {
        const storage = oddIn(w, make)
        await visit(w, storage, 1, { songs: ['private'] })
        const app = w.create(release(2), storage)
        await rest()
        await finish(app.clear())
        await rest()
        const left = [...w.storage.data.keys()]
        await visit(w, storage, 2, { songs: ['next'] })
        return [left, (await visit(w, storage, 2)).songs]
      }))
  })

  test('H2 K6 a store goes on saving after a record that cannot be read back', () =>
    expectAsOnHost(world, { songs: ['short'], volume: 9 }, async (w) => {
      const storage = oddIn(w, refusesLongReads)
      const tooLong = { songs: ['x'.repeat(READ_LIMIT)] }
      await visit(w, storage, 1, tooLong, { volume: 9 }, { songs: ['short'] })
      return visit(w, storage, 1)
    }))

  test('H2 K2 a start on a record that cannot be read back still keeps new work', () =>
    expectAsOnHost(world, ['short'], async (w) => {
      const storage = oddIn(w, refusesLongReads)
      await visit(w, storage, 1, { songs: ['x'.repeat(READ_LIMIT)] })
      await visit(w, storage, 1, { songs: ['short'] })
      return (await visit(w, storage, 1)).songs
    }))

  test('H2 a read that lags behind the writes does not take the store back', () =>
    expectAsOnHost(world, [[], []], async (w) => {
      const storage = oddIn(w, showsLate)
      const app = await w.start(release(1), storage)
      for (const songs of [['a'], ['a', 'b'], ['b'], ['c'], ['d'], ['e'], []]) {
        app.set({ songs })
        await idle(10)
      }
      await rest()
      return [app.state().songs, (await visit(w, storage, 1)).songs]
    }))

  fullTest("H2 side writes and removals leave the file's other keys whole", async () => {
    const w = world()
    w.storage.data.set('neighbour', 'kept')
    w.seed({ name: 'ann', size: 1 }, 1)
    const app = await w.start(v2, oddIn(w, oneFile))
    await rest()
    expect(w.stored().state).toEqual({ user: 'ann', size: 1 })
    expect(await finish(app.backups())).toHaveLength(1)
    await finish(app.handle.reset())
    expect([...w.storage.data]).toEqual([['neighbour', 'kept']])
  })

  fullTest('H2 side keys add only characters that a keychain allows, and no dot', async () => {
    const w = world()
    w.seed({ name: 'ann', size: 1 }, 1)
    await w.start()
    const added = [...w.storage.data.keys()].map((key) => key.replace(w.key, '')).filter(Boolean)
    expect(added).not.toEqual([])
    for (const suffix of added) expect(suffix).toMatch(/^[\w-]+$/)
  })
})
