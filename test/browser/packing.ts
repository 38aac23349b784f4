// The Redux Toolkit app, as a visitor uses it. `app` is one of the builds in serveApps.ts.
import { expect } from 'vitest'

/** Every key and value that idb-keyval holds, read past the app. */
const readDatabase = () =>
  new Promise((resolve, reject) => {
    const opening = indexedDB.open('keyval-store')
    opening.onerror = () => reject(opening.error)
    opening.onsuccess = () => {
      const store = opening.result.transaction('keyval').objectStore('keyval')
      const [keys, values] = [store.getAllKeys(), store.getAll()]
      values.onsuccess = () => {
        opening.result.close()
        resolve(Object.fromEntries(keys.result.map((key, i) => [key, values.result[i]])))
      }
    }
  })

function tabOf(page) {
  const storage = page.getByRole('region', { name: 'Storage' })
  const database = () => page.evaluate(readDatabase)
  const text = async () => (await database())['persist:root']
  const tab = {
    page,
    storage,
    database,
    text,
    record: async () =>
      JSON.parse((await text()) ?? '{}', (key, field) => (key ? JSON.parse(field) : field)),
    /** The interim record's text, once the index names it. */
    async interim() {
      const all = await database()
      const { copies = [] } = JSON.parse(all['persist:root-carryover-index'] ?? '{}')
      const slot = copies.find(({ reason }) => reason === 'interim')?.slot
      return all[`persist:root-carryover-${slot}`] ?? ''
    },
    storedItems: async () => (await tab.record()).list?.items.map((item) => item.text),
    status: () => storage.getByRole('status').textContent(),
    items: () => page.getByRole('list', { name: 'Items' }).getByRole('listitem').allTextContents(),
    async go(app) {
      await page.goto(`${app}/`)
      await page.getByRole('region', { name: 'Suggestions' }).waitFor()
    },
    async add(item) {
      await page.getByLabel('New item').fill(item)
      await page.getByRole('button', { name: 'Add', exact: true }).click()
      await expect.poll(tab.items).toContain(item)
    },
  }
  return tab
}

export async function openPacking(context, app = 'packing') {
  const tab = tabOf(await context.newPage())
  await tab.go(app)
  return tab
}

export const OLD_ITEMS = ['Passport', 'Sun hat', 'Map of Lisbon']

/** A tab that has just updated from the old release, and has saved all that it has. */
export async function openUpdated(context) {
  const tab = tabOf(await context.newPage())
  await tab.page.goto('packing/old-release/')
  await tab.page.getByRole('button', { name: 'Store an old list and update' }).click()
  await tab.page.getByRole('region', { name: 'Suggestions' }).waitFor()
  await expect.poll(async () => (await tab.record()).config?.cached).toBeTruthy()
  return tab
}
