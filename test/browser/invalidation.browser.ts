import { expect } from 'vitest'
import { test } from './fixtures'
import { OLD_ITEMS, openUpdated } from './packing'

const HOUR = 60 * 60 * 1000

const suggestionsOf = ({ page }) =>
  page.getByRole('region', { name: 'Suggestions' }).getByRole('button').allTextContents()

/** A tab with a cached config, which the server has changed since. */
async function openWithOldConfig(context) {
  const tab = await openUpdated(context)
  await context.route('**/config.json', (route) =>
    route.fulfill({ json: { suggestions: ['Tent'] } }),
  )
  return tab
}

test('F1 the cached config serves for a day, then goes, and the list stays', async ({
  context,
}) => {
  const tab = await openWithOldConfig(context)
  await context.clock.setSystemTime(Date.now() + 23 * HOUR)
  await tab.go('packing')
  expect(await suggestionsOf(tab)).toContain('Charger')
  // A change to the list must not renew the config's age.
  await tab.add('Kite')
  await expect.poll(tab.storedItems).toContain('Kite')

  await context.clock.setSystemTime(Date.now() + 25 * HOUR)
  await tab.go('packing')
  expect(await tab.status()).toBe('invalidated')
  expect(await suggestionsOf(tab)).toEqual(['Tent'])
  expect(await tab.items()).toEqual([...OLD_ITEMS, 'Kite'])
})

test('F1 a release with another tag drops the cached config, and the list stays', async ({
  context,
}) => {
  const tab = await openWithOldConfig(context)
  await tab.go('packing-retagged')
  expect(await tab.status()).toBe('invalidated')
  expect(await suggestionsOf(tab)).toEqual(['Tent'])
  expect(await tab.items()).toEqual(OLD_ITEMS)
  await expect.poll(async () => JSON.stringify(await tab.database())).not.toContain('Charger')
})
