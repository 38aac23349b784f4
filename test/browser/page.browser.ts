import { describe, expect } from 'vitest'
import { MARKUP, overflowOf, tabTo, test } from './fixtures'
import { openPacking, openUpdated } from './packing'
import { CHOSEN, DEFAULTS, openPlayground, openWithChoices } from './playground'

const PHONE = { width: 320, height: 640 }
const LONG_WORD = 'Llanfairpwllgwyngyll'.repeat(5)

describe('the playground', () => {
  test('works by keyboard alone', async ({ context }) => {
    const tab = await openPlayground(context, 1)
    const { page, side } = tab
    const press = async (target, ...keys) => {
      await tabTo(page, target)
      for (const key of keys) await page.keyboard.press(key)
    }
    await press(side.getByRole('radio', { name: 'light' }), 'ArrowRight')
    await press(side.getByLabel('Text size'), 'ArrowRight', 'ArrowRight', 'ArrowRight')
    await press(side.getByLabel('Date format'), 'G')
    await press(side.getByLabel('New place'))
    for (const [i, place] of CHOSEN.places.entries()) {
      await page.keyboard.type(`${place}\n`)
      await expect.poll(tab.places).toHaveLength(i + 1)
    }

    await press(page.getByRole('link', { name: 'Update to release 2' }), 'Enter')
    await tab.ready(2)
    expect(await tab.settings()).toEqual(CHOSEN)
    await press(side.getByLabel('Visited Kyoto'), 'Space')
    expect(await side.getByLabel('Visited Kyoto').isChecked()).toBe(true)
    await press(side.getByLabel('Remove Kyoto'), 'Enter')
    expect(await tab.places()).toEqual(['Lisbon'])
    expect(await page.locator(':focus').getAttribute('aria-label')).toBe('New place')

    await press(page.locator('summary'), 'Enter')
    await press(page.getByRole('button', { name: 'Restore' }), 'Enter')
    await expect.poll(tab.places).toEqual(CHOSEN.places)
  })

  test('fits a phone as it opens', async ({ context }) => {
    const { page } = await openPlayground(context)
    await page.setViewportSize(PHONE)
    expect(await overflowOf(page)).toBe(0)
  })

  test('fits a phone in every release', async ({ context }) => {
    const tab = await openWithChoices(context)
    await tab.page.setViewportSize(PHONE)
    await tab.addPlace(LONG_WORD)
    for (const release of [2, 3, 4, 1]) {
      await tab.goToRelease(release)
      await tab.page.locator('summary').first().click()
      expect(await overflowOf(tab.page)).toBe(0)
    }
  })

  test('shows stored markup as text, wherever it appears', async ({ context }) => {
    const tab = await openPlayground(context, 1)
    await tab.addPlace(MARKUP)
    await tab.goToRelease(2)
    await expect.poll(tab.backups).toHaveLength(1)
    expect(await tab.places()).toEqual([MARKUP])
    for (const name of ['carryover’s record', 'Backups']) {
      expect(await tab.panel(name).textContent()).toContain(JSON.stringify(MARKUP))
    }
    for (const name of ['In localStorage now', 'What the user did']) {
      expect(await tab.panel(name).textContent()).toContain(MARKUP)
    }
    expect(await tab.page.locator('img, b').count()).toBe(0)
  })

  test('I1 K3 starts on a damaged record, and shows it as text among the backups', async ({
    context,
  }) => {
    const tab = await openPlayground(context, 1)
    await tab.page.evaluate((text) => localStorage.setItem('settings', text), MARKUP)
    await tab.reload()
    expect(await tab.report()).toContain('corrupt')
    expect(await tab.settings()).toEqual(DEFAULTS)
    await expect.poll(tab.backups).toEqual([expect.stringContaining(MARKUP)])
    expect(await tab.page.locator('img, b').count()).toBe(0)

    await tab.page.locator('summary').click()
    await tab.page.getByRole('button', { name: 'Restore' }).click()
    expect(await tab.panel('Backups').getByRole('alert').textContent()).toContain('Not restored')
  })
})

describe('the Redux Toolkit app', () => {
  test('works by keyboard alone', async ({ context }) => {
    const { page, items } = await openPacking(context)
    await tabTo(page, page.getByLabel('New item'))
    await page.keyboard.type('Tent\n')
    for (const name of ['Tent', 'Hide what is packed']) {
      await tabTo(page, page.getByRole('checkbox', { name }))
      await page.keyboard.press('Space')
    }
    await tabTo(page, page.getByRole('button', { name: 'Charger' }))
    await page.keyboard.press('Enter')
    expect(await items()).toEqual(['Charger'])
  })

  test('fits a phone, and shows stored markup as text', async ({ context }) => {
    const tab = await openUpdated(context)
    await tab.page.setViewportSize(PHONE)
    await tab.add(LONG_WORD)
    await tab.add(MARKUP)
    await expect.poll(tab.storedItems).toContain(MARKUP)
    await tab.go('packing')
    expect(await tab.items()).toContain(MARKUP)
    expect(await tab.page.locator('img, b').count()).toBe(0)
    expect(await overflowOf(tab.page)).toBe(0)
  })
})
