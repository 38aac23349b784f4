import { getStoredState } from 'redux-persist'
import { expect, test } from 'vitest'
import { broken, v2 } from './contract'
import { delay, finish, idle, raise, timedContract } from './timed'

/** Fails a call that comes while another is under way. With `isKeychain`, a missing key needs no prompt. */
const oneAtATime = ({ storage }, isKeychain?) => {
  let isInUse = false
  const alone =
    (method) =>
    async (key, ...rest) => {
      if (isKeychain && method !== 'setItem' && !storage.data.has(key)) return null
      if (isInUse) raise(new Error('In use.'))
      isInUse = true
      await delay(5)
      isInUse = false
      return storage[method](key, ...rest)
    }
  return { getItem: alone('getItem'), setItem: alone('setItem'), removeItem: alone('removeItem') }
}

timedContract(
  (world, host) => {
    const open = async (w, storage, options = v2) => {
      const app = await w.start(options, storage)
      await idle(1000)
      return app
    }

    test.each([
      ['a keychain', true],
      ['a locked file', false],
    ])(
      'H2 on %s, a load reads the record once, and a save reads nothing',
      async (_, isKeychain) => {
        const w = world()
        w.seed({ user: 'old', size: 1 }, 2)
        const app = await open(w, oneAtATime(w, isKeychain))
        await app.edit({ user: 'new' })
        expect([w.stored().state.user, w.count('getItem', w.key)]).toEqual(['new', 1])
      },
    )

    test('H2 K4 the index is read again, so an interim record is not missed', async () => {
      const w = world()
      w.seed({ name: 'Ada', size: 10 }, 1)
      await (await w.start(broken)).edit({ size: 12 })
      await open(w, oneAtATime(w, true))
      expect(w.stored().state).toEqual({ user: 'Ada', size: 12 })
    })

    test('H2 a save waits for a read of a backup', async () => {
      const w = world()
      w.seed({ name: 'Ada', size: 10 }, 1)
      const app = await open(w, oneAtATime(w, true))
      const listing = app.handle.listBackups()
      await null
      await app.edit({ size: 12 })
      await finish(listing)
      expect([w.stored().state.size, app.report().error]).toEqual([12, undefined])
    })

    if (host.name !== 'redux') return

    test("H2 a custom getStoredState shares the load's one read", async () => {
      const w = world()
      w.seed({ user: 'Ada', size: 1 }, 2)
      const app = await open(w, oneAtATime(w), { ...v2, getStoredState })
      expect([app.state().user, w.count('getItem', w.key)]).toEqual(['Ada', 1])
    })
  },
  ['async'],
)
