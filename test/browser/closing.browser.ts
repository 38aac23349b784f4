import { describe, expect } from 'vitest'
import { stopTimers, test } from './fixtures'
import { OLD_ITEMS, openPacking, openUpdated } from './packing'
import { openPlayground } from './playground'

describe('a pending save to localStorage', () => {
  async function openWithPendingSave(context) {
    const tab = await openPlayground(context, 4)
    await stopTimers(context)
    await tab.addPlace('Oslo')
    expect(await tab.text()).toBeNull()
    return tab
  }

  test('F5 is written when the tab closes', async ({ context }) => {
    const tab = await openWithPendingSave(context)
    await tab.page.close()
    const next = await openPlayground(context, 4)
    await expect.poll(next.places).toEqual(['Oslo'])
  })

  test('F5 is written when the page reloads', async ({ context }) => {
    const tab = await openWithPendingSave(context)
    await tab.reload()
    await expect.poll(tab.places).toEqual(['Oslo'])
  })
})

describe('a pending save to IndexedDB', () => {
  // The browser owes a closing page no answer from IndexedDB, so the last change may be lost.
  test('K9 leaves the old record or the new one when the tab closes', async ({ context }) => {
    const tab = await openUpdated(context)
    await stopTimers(context)
    await tab.add('Tent')
    expect(await tab.storedItems()).toEqual(OLD_ITEMS)
    await tab.page.close()

    const next = await openPacking(context)
    expect(await next.status()).toBe('current')
    expect([OLD_ITEMS, [...OLD_ITEMS, 'Tent']]).toContainEqual(await next.items())
  })
})
