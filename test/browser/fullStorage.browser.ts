import { expect } from 'vitest'
import { test } from './fixtures'
import { ALL, CHOSEN, openWithChoices } from './playground'

/** Fills localStorage until the browser refuses one more character. */
const fill = ({ page }) =>
  page.evaluate(() => {
    // The keys come first, since they take room too.
    const sizes = Array.from({ length: 24 }, (_, i) => 2 ** (23 - i))
    for (const size of sizes) localStorage.setItem(`filler-${size}`, '')
    for (const size of sizes) {
      try {
        localStorage.setItem(`filler-${size}`, 'x'.repeat(size))
      } catch (error) {
        if (error.name !== 'QuotaExceededError') throw error
      }
    }
  })

const free = ({ page }) =>
  page.evaluate(() => {
    for (const key of Object.keys(localStorage)) {
      if (key.startsWith('filler')) localStorage.removeItem(key)
    }
  })

test('K8 a save into a full localStorage is reported, and the next change tries again', async ({
  context,
}) => {
  const tab = await openWithChoices(context)
  const before = await tab.text()
  await fill(tab)

  await tab.addPlace('Oslo')
  expect(await tab.report()).toContain('write-failed')
  expect(await tab.text()).toBe(before)
  expect(await tab.verdict()).toBe('Could not save Oslo (write-failed).')
  expect(await tab.plain.verdict()).toBe('Could not save Oslo (QuotaExceededError).')

  await free(tab)
  await tab.addPlace('Quito')
  expect(await tab.report()).not.toContain('write-failed')
  const { places } = (await tab.record()).state
  expect(places.map(({ name }) => name)).toEqual([...CHOSEN.places, 'Oslo', 'Quito'])
  expect([await tab.verdict(), await tab.plain.verdict()]).toEqual([ALL, ALL])
})

test('K8 a change that found no room is called lost after a reload', async ({ context }) => {
  const tab = await openWithChoices(context)
  await fill(tab)
  await tab.addPlace('Oslo')
  await tab.reload()
  expect([await tab.verdict(), await tab.plain.verdict()]).toEqual(['Lost Oslo.', 'Lost Oslo.'])
})

test("H4 the upgrade backup gives way to the user's data", async ({ context }) => {
  const tab = await openWithChoices(context)
  await tab.goToRelease(2)
  await expect.poll(tab.backups).toHaveLength(1)
  await fill(tab)

  await tab.addPlace('Oslo')
  await expect.poll(tab.text).toContain('Oslo')
  await expect.poll(tab.backups).toEqual([])
  expect(await tab.report()).not.toContain('write-failed')
})

test('K8 an update with no room to save runs on the settings, and leaves the record whole', async ({
  context,
}) => {
  const tab = await openWithChoices(context)
  const before = await tab.text()
  await fill(tab)

  await tab.goToRelease(2)
  expect(await tab.settings()).toEqual(CHOSEN)
  expect(await tab.report()).toContain('write-failed')
  expect(await tab.text()).toBe(before)

  await free(tab)
  await tab.reload()
  expect(await tab.settings()).toEqual(CHOSEN)
  expect((await tab.record()).version).toBe(3)
})
