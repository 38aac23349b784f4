import { describe, expect } from 'vitest'
import { test } from './fixtures'
import { OLD_ITEMS, openUpdated } from './packing'
import { CHOSEN, DEFAULTS, openPlayground, openWithChoices } from './playground'

describe('Zustand on localStorage', () => {
  test('S1 a fresh install writes nothing', async ({ context }) => {
    const tab = await openPlayground(context, 4)
    expect(await tab.status()).toBe('fresh')
    expect(await tab.text()).toBeNull()
  })

  test('S1 an update runs each missed step, and a reload runs none', async ({ context }) => {
    const tab = await openWithChoices(context)
    await tab.goToRelease(2)
    expect(await tab.status()).toBe('upgraded')
    expect(await tab.settings()).toEqual(CHOSEN)
    expect(await tab.steps()).toEqual([
      'group-look version 1',
      'name-themes version 2',
      'track-visits version 3',
    ])
    expect(await tab.panel('Steps').locator('del').allTextContents()).toContain('look.dark: true')
    expect(await tab.panel('Steps').locator('ins').allTextContents()).toContain(
      'look.theme: "dark"',
    )
    expect(JSON.parse(await tab.panel('carryover’s record').locator('pre').textContent())).toEqual(
      await tab.record(),
    )
    const upgraded = await tab.text()

    await tab.reload()
    expect(await tab.status()).toBe('current')
    expect(await tab.settings()).toEqual(CHOSEN)
    expect(await tab.text()).toBe(upgraded)
  })

  test('K5 K4 a rollback leaves the record alone, and a roll forward merges what was done', async ({
    context,
  }) => {
    const tab = await openWithChoices(context)
    await tab.goToRelease(2)
    const upgraded = await tab.text()

    await tab.goToRelease(1)
    expect(await tab.status()).toBe('newer')
    // Release 1 knows the places and the region, but not where the look has moved to.
    expect(await tab.settings()).toEqual({ ...CHOSEN, theme: 'light', size: '15' })
    await tab.addPlace('Oslo')
    await tab.reload()
    expect(await tab.places()).toEqual([...CHOSEN.places, 'Oslo'])
    expect(await tab.text()).toBe(upgraded)

    await tab.goToRelease(2)
    expect(await tab.settings()).toEqual({ ...CHOSEN, places: [...CHOSEN.places, 'Oslo'] })
  })

  test('K2 K4 a broken release keeps the record, and its fix loads it', async ({ context }) => {
    const tab = await openWithChoices(context)
    const original = await tab.text()

    await tab.goToRelease(3)
    expect(await tab.status()).toBe('failed')
    expect(await tab.report()).toMatch(/interim record.*step-failed.*use-language-tags/)
    expect(await tab.panel('Steps').textContent()).toContain('RangeError')
    await tab.addPlace('Oslo')
    await tab.reload()
    expect(await tab.settings()).toEqual({ ...DEFAULTS, places: ['Oslo'] })
    expect(await tab.text()).toBe(original)

    await tab.goToRelease(4)
    expect(await tab.status()).toBe('upgraded')
    expect(await tab.settings()).toEqual({ ...CHOSEN, places: [...CHOSEN.places, 'Oslo'] })
    await expect.poll(tab.backups).toEqual([expect.stringMatching(/^Before the upgrade.*Kyoto/s)])
  })

  test('K7 restoring the upgrade backup upgrades it again', async ({ context }) => {
    const tab = await openWithChoices(context)
    await tab.goToRelease(2)
    await tab.chooseTheme('sepia')
    await tab.reload()
    expect((await tab.settings()).theme).toBe('sepia')

    await tab.page.getByText('Before the upgrade').click()
    await tab.page.getByRole('button', { name: 'Restore' }).click()
    await expect.poll(tab.settings).toEqual(CHOSEN)
    await expect.poll(tab.steps).toHaveLength(3)
    await expect.poll(tab.backups).toContainEqual(expect.stringContaining('sepia'))
  })
})

describe('Redux Toolkit on IndexedDB', () => {
  const sorted = [...OLD_ITEMS].sort()

  test('S1 S8 an update runs the adopted manifest and the new steps, and a reload runs none', async ({
    context,
  }) => {
    const tab = await openUpdated(context)
    expect(await tab.status()).toBe('upgraded')
    expect(await tab.storage.textContent()).toContain('adopted-2, say-packed, cache-config')
    expect(await tab.items()).toEqual(OLD_ITEMS)
    expect(await tab.page.getByRole('checkbox', { name: 'Passport' }).isChecked()).toBe(true)
    const upgraded = await tab.text()

    await tab.go('packing')
    expect(await tab.status()).toBe('current')
    expect(await tab.items()).toEqual(OLD_ITEMS)
    expect(await tab.text()).toBe(upgraded)
  })

  test('K2 K4 K11 a broken release opens PersistGate and keeps the record, and its fix merges', async ({
    context,
  }) => {
    const tab = await openUpdated(context)
    const original = await tab.text()

    await tab.go('packing-broken')
    expect(await tab.status()).toBe('failed')
    expect(await tab.storage.textContent()).toContain('Your list is safe')
    await tab.add('Tent')
    await expect.poll(tab.interim).toContain('Tent')
    expect(await tab.text()).toBe(original)

    await tab.go('packing-next')
    expect(await tab.status()).toBe('upgraded')
    expect(await tab.items()).toEqual([...sorted, 'Tent'])
  })

  test('K2 K4 a button tries a failed load again, and what was added meanwhile stays', async ({
    context,
  }) => {
    const tab = await openUpdated(context)
    const retry = tab.page.getByRole('button', { name: 'Try again' })
    expect(await retry.count()).toBe(0)
    await tab.page.addInitScript(() => {
      const { get } = IDBObjectStore.prototype
      IDBObjectStore.prototype.get = function (key) {
        if (key === 'persist:root' && !globalThis.isBack) throw new DOMException('Connection lost')
        return get.call(this, key)
      }
    })

    await tab.go('packing')
    expect(await tab.status()).toBe('failed')
    await tab.add('Tent')
    await retry.click()
    await tab.storage.getByText('It still does not load.').waitFor()
    expect(await tab.items()).toEqual(['Tent'])

    await tab.page.evaluate('globalThis.isBack = true')
    await retry.click()
    await expect.poll(tab.items).toEqual([...OLD_ITEMS, 'Tent'])
    await expect.poll(tab.storedItems).toEqual([...OLD_ITEMS, 'Tent'])
    expect(await retry.count()).toBe(0)
  })

  test('K5 K4 a rollback leaves the record alone, and a roll forward merges what was done', async ({
    context,
  }) => {
    const tab = await openUpdated(context)
    await tab.go('packing-next')
    await expect.poll(tab.storedItems).toEqual(sorted)
    const upgraded = await tab.text()

    await tab.go('packing')
    expect(await tab.status()).toBe('newer')
    await tab.add('Tent')
    await expect.poll(tab.interim).toContain('Tent')
    expect(await tab.text()).toBe(upgraded)

    await tab.go('packing-next')
    expect(await tab.items()).toEqual([...sorted, 'Tent'])
  })
})
