import { acrossTabs } from 'carryover'
import { expect, test, vi } from 'vitest'
import { z } from 'zod'
import { broken, contract, settled, v1, v2 } from './contract'

const defaults = { user: '', size: 10, look: { dark: false, font: 'sans' }, open: { a: true } }
const synced = (options?) => ({
  ...v2,
  defaults,
  noDefaults: ['open'],
  sync: acrossTabs(),
  ...options,
})

const stubPage = () => {
  const window = new EventTarget()
  const document = Object.assign(new EventTarget(), { visibilityState: 'visible' })
  vi.stubGlobal('window', window)
  vi.stubGlobal('document', document)
  return {
    window,
    close: () => window.dispatchEvent(new Event('pagehide')),
    show(visibilityState) {
      document.visibilityState = visibilityState
      document.dispatchEvent(new Event('visibilitychange'))
    },
  }
}

contract((world) => {
  test('F4 a change reaches the other tab, a deletion too, with no echo', async () => {
    const w = world()
    const [a, b] = [await w.start(synced()), await w.start(synced())]
    const { look } = b.state()
    await a.edit({ user: 'a', open: {} })
    await settled()
    await b.handle.flush()
    expect(b.state()).toEqual({ ...defaults, user: 'a', open: {} })
    expect(b.state().look).toBe(look)
    expect(w.count('setItem')).toBe(1)
  })

  test('F4 changes to different fields in two tabs both survive', async () => {
    const w = world()
    const [a, b] = [
      await w.start(synced({ saveEvery: 1e6 })),
      await w.start(synced({ saveEvery: 1e6 })),
    ]
    a.set({ user: 'a', look: { dark: true, font: 'sans' } })
    b.set({ size: 2, look: { dark: false, font: 'serif' } })
    await a.handle.flush()
    await b.handle.flush()
    await settled()
    const both = { ...defaults, user: 'a', size: 2, look: { dark: true, font: 'serif' } }
    expect([a.state(), b.state(), w.stored().state]).toEqual([both, both, both])
  })

  test('F4 paths in `except` are stored, and not taken from other tabs', async () => {
    const w = world()
    const options = synced({ sync: acrossTabs({ except: ['look.font'] }) })
    const [a, b] = [await w.start(options), await w.start(options)]
    await a.edit({ look: { dark: true, font: 'serif' } })
    await settled()
    expect([b.state().look, w.stored().state.look.font]).toEqual([
      { dark: true, font: 'sans' },
      'serif',
    ])
  })

  test("F4 what another tab stored goes through the whole load, on the browser's event", async () => {
    const { window } = stubPage()
    const w = world()
    const app = await w.start(synced())
    w.seed({ name: 'old tab' }, 1)
    window.dispatchEvent(Object.assign(new Event('storage'), { key: w.key }))
    await settled()
    expect(app.state().user).toBe('old tab')
  })

  test('F4 a message on the channel is enough where there is no storage event', async () => {
    const w = world()
    const app = await w.start(synced())
    w.seed({ user: 'other process' }, 2)
    const channel = new BroadcastChannel('carryover')
    channel.postMessage({ key: w.key })
    await vi.waitFor(() => expect(app.state().user).toBe('other process'), 10_000)
    channel.close()
  })

  test('F4 K6 an old tab hears of a newer record, and leaves it alone', async () => {
    const w = world()
    const stale = await w.start({ ...v1, sync: acrossTabs() })
    await (await w.start(synced())).edit({ user: 'a' })
    await settled()
    expect([stale.report().status, stale.state()]).toEqual(['newer', v1.defaults])
    await stale.edit({ size: 1 })
    expect(w.stored()).toMatchObject({ state: { user: 'a' }, version: 2 })
  })

  test('F4 F1 F2 tabs of two builds neither invalidate each other nor run onRelease', async () => {
    const w = world()
    const onRelease = vi.fn()
    const build = (tag) => synced({ invalidate: { tag, paths: ['user'] }, release: tag, onRelease })
    const [a, b] = [await w.start(build('a')), await w.start(build('b'))]
    await a.edit({ user: 'config a' })
    await b.edit({ user: 'config b', size: 2 })
    await settled()
    expect([a.state().user, a.state().size, b.state().user]).toEqual(['config a', 2, 'config b'])
    expect([w.count('setItem'), onRelease.mock.calls]).toEqual([2, []])
  })

  test('F4 K10 a reset reaches the other tab', async () => {
    const w = world()
    w.seed({ user: 'a' }, 2)
    const options = synced({ sync: acrossTabs({ except: ['user'] }) })
    const [a, b] = [await w.start(options), await w.start(options)]
    await a.handle.reset()
    await settled()
    expect([b.state(), w.storage.data.size]).toEqual([defaults, 0])
  })

  test('F4 K10 a private field does not survive a reset that is followed at once by a change', async () => {
    const w = world()
    w.seed({ user: 'a' }, 2)
    const options = synced({ sync: acrossTabs({ except: ['user'] }) })
    const [a, b] = [await w.start(options), await w.start(options)]
    a.handle.reset()
    await a.edit({ size: 1 })
    await settled()
    expect(b.state()).toEqual({ ...defaults, size: 1 })
  })

  test("F4 what a round trip changes is not taken for the other tab's change", async () => {
    const w = world()
    const [a, b] = [await w.start(synced()), await w.start(synced())]
    const when = new Date(0)
    await a.edit({ user: when })
    await settled()
    await b.edit({ size: 1 })
    await settled()
    expect(a.state()).toMatchObject({ user: when, size: 1 })
  })

  test('F4 what the schema strips stays in the tab that holds it', async () => {
    const w = world()
    const look = z.object({ dark: z.boolean() })
    const migrations = v2.migrations.validate(z.looseObject({ look }))
    const [a, b] = [await w.start(synced({ migrations })), await w.start(synced({ migrations }))]
    await a.edit({ look: { dark: true, font: 'mine' } })
    await settled()
    await b.edit({ size: 1 })
    await settled()
    expect(a.state()).toMatchObject({ size: 1, look: { dark: true, font: 'mine' } })
  })

  test('F4 a change whose write has failed, and that is then undone, stays undone', async () => {
    const w = world()
    const [a, b] = [await w.start(synced()), await w.start(synced())]
    await a.edit({ size: 1 })
    await settled()
    w.storage.fail({ operation: 'setItem', once: true })
    await b.edit({ user: 'undone' })
    await b.edit({ user: '' })
    await settled()
    await a.edit({ size: 1 })
    await settled()
    await b.handle.flush()
    expect(w.stored().state.user).toBe('')
  })

  test("F4 K4 what a load has joined and not yet saved survives another tab's save", async () => {
    const w = world()
    w.seed({ ...defaults, name: '' }, 1)
    await (await w.start({ ...broken, defaults })).edit({ user: 'joined' })
    const heal = w.storage.fail({ operation: 'setItem', key: w.key })
    const app = await w.start(synced())
    await app.edit({ open: {} })
    heal()
    w.seed({ ...defaults, size: 1 }, 2)
    await (await w.start({ ...v2, defaults, backups: false, sync: acrossTabs() })).edit({ size: 2 })
    await settled()
    await app.handle.flush()
    expect(w.stored().state).toMatchObject({ user: 'joined', size: 2, open: {} })
  })

  test('F4 K8 two tabs whose writes fail do not wake each other for ever', async () => {
    const w = world()
    const options = synced({ invalidate: { maxAge: 1e9 } })
    const [a, b] = [await w.start(options), await w.start(options)]
    // Each attempt has another time in its stamp. A loop ends when the storage stops answering.
    let now = Date.now()
    vi.spyOn(Date, 'now').mockImplementation(() => now++)
    let writes = 0
    w.storage.setItem = () =>
      ++writes > 50 ? new Promise(() => {}) : Promise.reject(new Error('No.'))
    for (const tab of [a, b]) tab.edit({ size: 1 })
    await settled()
    expect(writes).toBeLessThan(20)
  })

  test('F4 M3 `ensure` runs on the join of two tabs', async () => {
    const w = world()
    const migrations = v2.migrations.ensure((draft) => {
      draft.size = Object.keys(draft.open).length
    })
    const options = synced({ migrations, saveEvery: 1e6 })
    const [a, b] = [await w.start(options), await w.start(options)]
    b.set({ open: { a: true, b: true }, size: 2 })
    await a.edit({ open: { a: true, c: true }, size: 2 })
    await settled()
    expect(b.state().size).toBe(3)
  })

  test('K11 a hot reload adds no second listener', async () => {
    const { getEventListeners } = await import('node:events')
    const { window } = stubPage()
    const w = world()
    for (const size of [1, 2, 3]) await (await w.start(synced({ saveEvery: 50 }))).edit({ size })
    for (const type of ['storage', 'pagehide', 'pageshow'])
      expect(getEventListeners(window, type).length, type).toBeLessThanOrEqual(2)
    expect(getEventListeners(window, 'storage')).toHaveLength(1)
  })

  test('F5 a burst costs one serialization for each interval', async () => {
    vi.useFakeTimers()
    const w = world()
    const app = await w.start({ ...v2, saveEvery: 100 })
    const toJSON = vi.fn(() => 'a')
    for (let size = 1; size <= 200; size++) {
      app.set({ size, user: { toJSON } })
      await vi.advanceTimersByTimeAsync(1)
    }
    expect([toJSON.mock.calls.length, w.count('setItem'), w.stored().state.size]).toEqual([
      2, 2, 200,
    ])
  })

  test('F5 saving goes on after a timer that found nothing to do', async () => {
    vi.useFakeTimers()
    const w = world()
    const app = await w.start({ ...v2, saveEvery: 100 })
    app.edit({ size: 1 })
    app.set({ size: 2 })
    await vi.advanceTimersByTimeAsync(100)
    app.set({ size: 3 })
    await vi.advanceTimersByTimeAsync(100)
    expect(w.stored().state.size).toBe(3)
  })

  test.each([
    ['pagehide', (page) => page.close()],
    ['a hidden page', (page) => page.show('hidden')],
  ])('F5 what is pending is written on %s', async (_, leave) => {
    const page = stubPage()
    const w = world()
    const app = await w.start({ ...v2, saveEvery: 1e6 })
    app.set({ size: 1 })
    page.show('visible')
    await settled()
    expect(w.text()).toBeUndefined()
    leave(page)
    await settled()
    expect(w.stored().state.size).toBe(1)
  })
})
