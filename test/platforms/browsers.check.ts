import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { bundle } from '../bench/bundle.mjs'
import { at } from './apps'
import { launchFirefox } from './browsers/firefox'
import { launchWebKit } from './browsers/webkit'
import { OLD, UPGRADED } from './states.js'

const BROWSERS = { Firefox: launchFirefox, WebKit: launchWebKit }
const HOSTS = ['zustand', 'redux']
const STORES = HOSTS.flatMap((host) =>
  ['localStorage', 'IndexedDB'].map((storage) => ({ host, storage })),
)
const LONG = 'A note that needs room. '.repeat(2000)

const script = bundle(readFileSync(at('browsers/page.js'), 'utf8'), at('browsers'), {
  external: [],
  minify: true,
}).outputFiles[0].text

// Servers stay open until the end, so that no port is used twice.
const servers = []
afterAll(() => {
  for (const server of servers) server.close().closeAllConnections()
})

/** Each test gets a port, and so an origin with an empty storage. */
const servePage = async () => {
  const server = createServer(({ url }, response) => {
    const [type, text] =
      url === '/page.js'
        ? ['text/javascript', script]
        : ['text/html', '<!doctype html><script type="module" src="/page.js"></script>']
    response.writeHead(200, { 'content-type': `${type}; charset=utf-8` }).end(text)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  servers.push(server)
  return `http://127.0.0.1:${server.address().port}/`
}

describe.each(Object.keys(BROWSERS))('%s', (name) => {
  let browser
  beforeAll(async () => {
    browser = await BROWSERS[name]()
  })
  afterAll(() => browser?.close())

  const openTab = async (url, store) => {
    const tab = await browser.openTab()
    onTestFinished(async () => void (await tab.close()))
    const call = (command, given = null) =>
      tab.evaluate(`commands.${command}(${JSON.stringify(given)})`)
    return {
      call,
      another: () => openTab(url, store),
      /** Loads the page anew, with that release. */
      async start(release) {
        await tab.visit(url)
        const isSynced = store.isSynced && release !== 'first'
        return call('start', { ...store, key: 'app', release, isSynced })
      },
    }
  }

  const openWithOldRecord = async (store) => {
    const tab = await openTab(await servePage(), store)
    await tab.start('first')
    await tab.call('change', OLD)
    return tab
  }

  describe.each(STORES)('$host on $storage', (store) => {
    test("S1 the plain host's record is upgraded once", async () => {
      const tab = await openWithOldRecord(store)
      const loaded = { state: UPGRADED, saving: 'record', error: null }
      expect(await tab.start('second')).toEqual({ ...loaded, status: 'upgraded' })
      expect(await tab.start('second')).toEqual({ ...loaded, status: 'current' })
    })

    test('K2 K4 the fix of a broken release has the old data, and what the user did meanwhile', async () => {
      const tab = await openWithOldRecord(store)
      expect(await tab.start('broken')).toMatchObject({ saving: 'interim', error: 'step-failed' })
      await tab.call('change', { look: { dark: false, size: 20 } })
      expect((await tab.start('second')).state).toEqual({
        ...UPGRADED,
        look: { dark: true, size: 20 },
      })
    })

    test("F4 two tabs get each other's changes, and both are stored", async () => {
      const left = await openWithOldRecord({ ...store, isSynced: true })
      await left.start('second')
      const right = await left.another()
      await right.start('second')
      const look = { dark: false, size: 20 }
      const both = { ...UPGRADED, note: 'From the left', look }

      await left.call('change', { note: both.note })
      await expect.poll(() => right.call('see')).toMatchObject({ state: { note: both.note } })
      await right.call('change', { look })
      await expect.poll(() => left.call('see')).toMatchObject({ state: both })
      expect((await left.start('second')).state).toEqual(both)
    })
  })

  describe.each(HOSTS)('%s on a full localStorage', (host) => {
    const store = { host, storage: 'localStorage' }

    test('K8 a save is reported, the record stays whole, and a later save works', async () => {
      const tab = await openWithOldRecord(store)
      await tab.start('second')
      await tab.call('fill')
      expect(await tab.call('change', { note: LONG })).toMatchObject({ error: 'write-failed' })
      expect((await tab.start('second')).state).toEqual(UPGRADED)

      await tab.call('free')
      expect(await tab.call('change', { note: LONG })).toMatchObject({ error: null })
      expect((await tab.start('second')).state).toEqual({ ...UPGRADED, note: LONG })
    })

    test("H4 the upgrade's backup gives way to the user's data", async () => {
      const tab = await openWithOldRecord(store)
      await tab.call('change', { note: LONG })
      await tab.start('second')
      await tab.call('fill')
      const note = `${LONG}${LONG.slice(LONG.length / 2)}`
      await tab.call('change', { note })
      expect((await tab.start('second')).state).toEqual({ ...UPGRADED, note })
    })
  })
})
