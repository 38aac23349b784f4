import { createTransform } from 'redux-persist'
import { expect, test, vi } from 'vitest'
import { expectAsOnHost, plain, worldOn } from './besideHost'
import { settled } from './contract'
import { idle, timedBothSizes } from './timed'

const app = { defaults: { count: 0, draft: '' }, version: 1 }
const stored = { count: 1, draft: '' }

const countsWritten = (w) =>
  w.storage.calls
    .filter(({ operation, key }) => operation === 'setItem' && key === w.key)
    .map(({ value }) => w.host.read(value).state.count)

timedBothSizes((world, host, fullTest) => {
  const isRedux = host.name === 'redux'

  test('H1 a load and each change give the writes that the host makes', () =>
    expectAsOnHost(world, isRedux ? [1, 2, 3, 2] : [2, 3, 2], async (w) => {
      w.seed(stored, 1)
      const { edit } = await w.start(app)
      for (const count of [2, 3, 2]) await edit({ count })
      return countsWritten(w)
    }))

  test('H1 the save after a load waits for a timer, so the app can render first', () =>
    expectAsOnHost(world, [[], isRedux ? [1] : []], async (w) => {
      w.seed(stored, 1)
      w.create(app)
      await settled()
      const early = countsWritten(w)
      await idle()
      return [early, countsWritten(w)]
    }))

  fullTest('H1 that save does not replace what a retry is about to read', async () => {
    const w = world()
    w.seed(stored, 1)
    const { handle, state } = w.create(app)
    await settled()
    w.seed({ ...stored, count: 5 }, 1)
    await handle.retry()
    await idle()
    expect([state().count, w.stored().state.count]).toEqual([5, 5])
  })

  test('H1 a change that alters nothing is written where the host writes it', () =>
    expectAsOnHost(world, isRedux ? [] : [1, 1], async (w) => {
      w.seed(stored, 1)
      const { edit } = await w.start(app)
      w.storage.calls.length = 0
      await edit({ count: 1 })
      await edit({})
      return countsWritten(w)
    }))

  test('H1 a change outside the persisted part is written where the host writes it', () =>
    expectAsOnHost(world, isRedux ? [] : [1], async (w) => {
      w.seed({ count: 1 }, 1)
      const part = isRedux ? { whitelist: ['count'] } : { partialize: ({ count }) => ({ count }) }
      const { edit } = await w.start({ ...app, ...part })
      w.storage.calls.length = 0
      await edit({ draft: 'typed' })
      return countsWritten(w)
    }))

  test('H1 a write is not skipped because a read shows the same text', () =>
    expectAsOnHost(world, 1, async (w) => {
      w.seed(stored, 1)
      await (await w.start(app)).edit({ count: 1 })
      const cache = new Map(w.storage.data)
      const answer = (text) => (w.isAsync ? Promise.resolve(text) : text)
      const cached = { ...w.storage, getItem: (key) => answer(cache.get(key) ?? null) }
      const { edit } = await w.start(app, cached)
      await edit({ count: 2 })
      await edit({ count: 1 })
      return w.stored().state.count
    }))

  test.each([
    ['at once', 0, {}],
    ['after a long pause', 3_600_000, {}],
    ...(isRedux ? [['with a throttle', 0, { throttle: 100 }]] : []),
  ])('H1 a change made %s is written no later than on the host', async (_, pause, options) => {
    const waits = []
    for (const library of [plain, world().size]) {
      const w = worldOn(library, world())
      w.seed(stored, 1)
      const { set } = await w.start({ ...app, ...options })
      await idle(500)
      vi.advanceTimersByTime(pause)
      // A read that came first would hold the write up for good.
      if (w.isAsync) w.storage.lag({ operation: 'getItem' })
      set({ count: 2 })
      let wait = 0
      for (; wait < 1000 && !countsWritten(w).includes(2); wait += 5) await idle(5)
      waits.push(wait)
    }
    expect(waits[0]).toBeLessThan(1000)
    expect(waits[1]).toBeLessThanOrEqual(waits[0])
  })

  if (!isRedux) {
    test('H1 each write of a burst has started when its set() returns', () =>
      expectAsOnHost(world, [2, 3, 4], async (w) => {
        w.seed(stored, 1)
        const { set } = await w.start(app)
        for (const count of [2, 3, 4]) set({ count })
        return countsWritten(w)
      }))
    return
  }

  test('H1 a value that a new slice generates is the same at the next start', () =>
    expectAsOnHost(world, 'device-1', async (w) => {
      w.seed(stored, 1)
      const withDevice = (id) => ({ ...app, defaults: { ...app.defaults, device: { id } } })
      await w.start(withDevice('device-1'))
      return (await w.start(withDevice('device-2'))).state().device.id
    }))

  test('H1 a transform that expires a slice sees a save at each start', () =>
    expectAsOnHost(world, 5, async (w) => {
      const expiring = createTransform(
        (value) => ({ value, savedAt: Date.now() }),
        ({ value, savedAt }) => (Date.now() - savedAt > 60_000 ? 0 : value),
        { whitelist: ['count'] },
      )
      const options = { ...app, transforms: [expiring] }
      await (await w.start(options)).edit({ count: 5 })
      for (let start = 0; start < 3; start++) {
        vi.advanceTimersByTime(40_000)
        await w.start(options)
      }
      return (await w.start(options)).state().count
    }))

  const hide = () => {
    document.visibilityState = 'hidden'
    document.dispatchEvent(new Event('visibilitychange'))
  }

  fullTest.each([
    ['the first change', ({ set }) => set({ draft: 'typed' })],
    ['flush()', ({ handle }) => handle.flush()],
    ["the persistor's flush()", ({ persistor }) => persistor.flush()],
    ['a hidden page', hide],
  ])('H1 after a load that found nothing, the write waits for %s', async (_, prompt) => {
    vi.stubGlobal('window', new EventTarget())
    vi.stubGlobal('document', Object.assign(new EventTarget(), { visibilityState: 'visible' }))
    const w = worldOn(world().size, world())
    const started = await w.start(app)
    expect(w.text()).toBeUndefined()
    prompt(started)
    await idle()
    expect(w.stored().state.count).toBe(0)
  })
})
