import { describe, expect } from 'vitest'
import { stopTimers, test } from './fixtures'
import { openNotes, PLACES } from './notes.mjs'
import { OLD_ITEMS, openPacking, openUpdated } from './packing'
import { CHOSEN, openPlayground, openWithChoices } from './playground'

describe('two tabs on localStorage', () => {
  test('K6 a stale tab does not write over what a newer tab upgraded', async ({ context }) => {
    const stale = await openWithChoices(context)
    const updated = await openPlayground(context, 2)
    const upgraded = await updated.text()
    // localStorage reaches another tab's process a moment later.
    await expect.poll(stale.text).toBe(upgraded)
    await expect.poll(async () => (await stale.record('plain-settings')).version).toBe(3)

    await stale.addPlace('Oslo')
    expect(await stale.status()).toBe('newer')
    expect(await stale.text()).toBe(upgraded)
    expect((await stale.record('plain-settings')).version).toBe(0)

    // The stale tab's change is not lost either: it is merged at the next start.
    await stale.goToRelease(2)
    expect(await stale.places()).toEqual([...CHOSEN.places, 'Oslo'])
  })

  test('F4 a change in either tab reaches the other', async ({ context }) => {
    const [one, two] = [await openPlayground(context, 4), await openPlayground(context, 4)]
    await one.addPlace('Oslo')
    await expect.poll(two.places).toEqual(['Oslo'])
    await two.chooseTheme('sepia')
    await expect.poll(one.settings).toMatchObject({ theme: 'sepia', places: ['Oslo'] })
  })

  test('F4 a tab keeps its unsaved change when it takes one to another field', async ({
    context,
  }) => {
    const [one, two] = [await openPlayground(context, 4), await openPlayground(context, 4)]
    await stopTimers(context)
    await one.addPlace('Oslo')
    await two.chooseTheme('sepia')
    expect(await two.text()).toBeNull()

    await one.reload()
    const both = { theme: 'sepia', places: ['Oslo'] }
    await expect.poll(two.settings).toMatchObject(both)
    await context.clock.resume()
    await expect.poll(one.settings).toMatchObject(both)
  })
})

describe('two tabs on IndexedDB', () => {
  test('F4 K5 a stale tab learns at once that a newer tab has upgraded', async ({ context }) => {
    const stale = await openUpdated(context)
    await openPacking(context, 'packing-next')
    await expect.poll(stale.status).toBe('newer')
    expect(await stale.items()).toEqual(OLD_ITEMS)
  })

  test('F4 a change in either tab reaches the other', async ({ context }) => {
    const one = await openUpdated(context)
    const two = await openPacking(context)
    await one.add('Tent')
    await expect.poll(two.items).toEqual([...OLD_ITEMS, 'Tent'])
    await two.page.getByRole('button', { name: 'Remove Passport' }).click()
    await expect.poll(one.items).toEqual([...OLD_ITEMS.slice(1), 'Tent'])
  })

  test('F4 K6 changes to different fields both survive when two tabs save at once', async ({
    context,
  }) => {
    const one = await openUpdated(context)
    const two = await openPacking(context)
    await stopTimers(context)
    await one.add('Tent')
    await two.page.getByLabel('Hide what is packed').check()
    expect((await one.record()).list).toMatchObject({ hidePacked: false, items: { length: 3 } })

    await context.clock.resume()
    const unpacked = [...OLD_ITEMS.slice(1), 'Tent']
    await expect.poll(one.items).toEqual(unpacked)
    await expect.poll(two.items).toEqual(unpacked)
    expect((await one.record()).list).toMatchObject({ hidePacked: true, items: { length: 4 } })
  })
})

for (const place of PLACES) {
  test(`F4 two tabs of ${place.host} keep what both save to ${place.storage} in the same millisecond`, async ({
    context,
  }) => {
    const store = { ...place, hasSync: true, key: 'notes' }
    const tabs = [await openNotes(context, store), await openNotes(context, store)]
    const added = []
    const sortedNotes = (tab) => async () => (await tab.notes()).toSorted()
    for (let round = 0; round < 5; round++) {
      const time = Date.now() + 30
      const notes = tabs.map((_, i) => `${round}-${i}`)
      await Promise.all(tabs.map((tab, i) => tab.addAt(notes[i], time)))
      added.push(...notes)
      for (const tab of tabs) await expect.poll(sortedNotes(tab)).toEqual(added)
    }
    for (const note of added) await expect.poll(() => tabs[0].text(store)).toContain(note)
  })
}
