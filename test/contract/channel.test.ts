import { beforeEach, expect, test, vi } from 'vitest'

// The channel is one for the whole page, so each test loads the library afresh.

let open = []
let sent = []

const openPage = async () => {
  vi.resetModules()
  const window = new EventTarget()
  vi.stubGlobal('window', window)
  vi.stubGlobal('document', new EventTarget())
  const { hosts } = await import('./hosts')
  const { createMemoryStorage } = await import('carryover/testing')
  const { acrossTabs } = await import('carryover')
  const [host] = hosts
  return {
    host,
    acrossTabs,
    fire: (type) => window.dispatchEvent(new Event(type)),
    async start(isAsync, options?) {
      const storage = createMemoryStorage({ async: isAsync })
      const app = host.start(storage, { defaults: { size: 1 }, onReport() {}, ...options })
      await app.handle.whenLoaded()
      return { ...app, storage }
    },
  }
}

beforeEach(() => {
  ;[open, sent] = [[], []]
  vi.stubGlobal(
    'BroadcastChannel',
    class {
      constructor() {
        open.push(this)
      }
      postMessage = (news) => sent.push(news)
      close = () => open.splice(open.indexOf(this), 1)
    },
  )
  return () => vi.unstubAllGlobals()
})

test('H3 a channel is opened only for async storage or for acrossTabs', async () => {
  const page = await openPage()
  await page.start(false)
  expect(open).toHaveLength(0)
  await page.start(true)
  await page.start(false, { sync: page.acrossTabs() })
  expect(open).toHaveLength(1)
})

test('H3 it is closed while the page is in the back/forward cache, even after a last save', async () => {
  const page = await openPage()
  const app = await page.start(false, { sync: page.acrossTabs(), saveEvery: 1e6 })
  app.set({ size: 2 })
  page.fire('pagehide')
  expect([open.length, sent.length]).toEqual([0, 1])
  page.fire('pageshow')
  expect(open).toHaveLength(1)
})

test('K6 a page that is back from that cache reads before it saves', async () => {
  const page = await openPage()
  const app = await page.start(true)
  app.set({ size: 2 })
  await app.handle.flush()
  page.fire('pagehide')
  const newer = page.host.record({ size: 3 }, 9)
  app.storage.data.set(page.host.key, newer)
  page.fire('pageshow')
  app.set({ size: 4 })
  await app.handle.flush()
  expect(app.storage.data.get(page.host.key)).toBe(newer)
})

test("F4 on a server, one request's save does not reach another's store", async () => {
  const page = await openPage()
  vi.unstubAllGlobals()
  const request = async (size) => {
    const app = await page.start(true, { sync: page.acrossTabs() })
    app.set({ size })
    await app.handle.flush()
    return app
  }
  const apps = [await request(2), await request(3)]
  apps[0].storage.data.clear()
  await request(4)
  await new Promise((resolve) => setImmediate(resolve))
  expect(apps.map((app) => app.state().size)).toEqual([2, 3])
})
