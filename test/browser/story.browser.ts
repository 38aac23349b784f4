import { describe, expect } from 'vitest'
import { test } from './fixtures'
import { CHOSEN, DEFAULTS, openPlayground, openWithChoices } from './playground'

const STORY = { theme: 'dark', size: '17', locale: 'en-US', places: ['Lisbon', 'Kyoto'] }
const MERGED = { ...STORY, places: [...STORY.places, 'Oslo'] }
const ONLY_OSLO = { ...DEFAULTS, places: ['Oslo'] }

describe("the playground's story", () => {
  test('K4 opens on the merge after the fix, beside what plain Zustand has left', async ({
    context,
  }) => {
    const tab = await openPlayground(context)
    expect(await tab.settings()).toEqual(MERGED)
    expect(await tab.plain.settings()).toEqual(ONLY_OSLO)
    expect(await tab.plain.verdict()).toMatch(/^Lost Lisbon, Kyoto, the theme/)
    expect(await tab.row('The merge', 'Places')).toEqual([
      'Lisbon, Kyoto',
      'Oslo',
      'Lisbon, Kyoto, Oslo',
    ])
    expect(await tab.text('plain-settings')).not.toContain('Kyoto')
  })

  test("keeps a visitor's changes at a reload, and begins anew when it is opened", async ({
    context,
  }) => {
    const tab = await openPlayground(context)
    await tab.addPlace('Quito')
    await tab.reload()
    expect(await tab.places()).toEqual([...MERGED.places, 'Quito'])
    await tab.page.goto('playground/')
    await tab.ready(4)
    expect(await tab.settings()).toEqual(MERGED)
  })

  test('K2 goes back to the broken release, and shows the interim record', async ({ context }) => {
    const tab = await openPlayground(context)
    await tab.follow('Release 3:', 3)
    expect(await tab.settings()).toEqual(ONLY_OSLO)
    expect(await tab.row('In localStorage now', 'Places')).toEqual([
      'Lisbon, Kyoto',
      'Oslo',
      'Oslo',
    ])
    expect(await tab.panel('carryover’s interim record').textContent()).toContain('Oslo')
    await tab.reload()
    expect(await tab.plain.verdict()).toMatch(/^Lost Lisbon/)
  })

  test('K10 goes step by step, and both hosts agree while every step works', async ({
    context,
  }) => {
    const tab = await openPlayground(context)
    await tab.follow('step by step', 1)
    const keys = await tab.page.evaluate(() => Object.keys(localStorage))
    expect(keys.toSorted()).toEqual(['plain-settings', 'settings'])
    await tab.follow('Update to release 2', 2)
    expect([await tab.settings(), await tab.plain.settings()]).toEqual([STORY, STORY])
    expect(await tab.plain.verdict()).toBe('Has all that carryover has.')
  })

  test('M2 explains a conflict, and lists the side that gave way', async ({ context }) => {
    const tab = await openPlayground(context)
    await tab.follow('Release 3:', 3)
    await tab.chooseTheme('sepia')
    await tab.follow('Update to release 4', 4)
    expect(await tab.settings()).toEqual(STORY)
    expect(await tab.panel('The merge').textContent()).toContain('Both changed look.theme')
    await expect.poll(tab.backups).toContainEqual(expect.stringMatching(/^Left out.*Oslo/s))
  })

  test('K5 shows what a rollback costs plain Zustand, with no change made', async ({ context }) => {
    const tab = await openWithChoices(context)
    await tab.follow('Update to release 2', 2)
    await tab.follow('Roll back', 1)
    await tab.follow('Update to release 2', 2)
    expect(await tab.settings()).toEqual(CHOSEN)
    // The region has the same field in both releases.
    expect(await tab.plain.settings()).toEqual({ ...DEFAULTS, locale: CHOSEN.locale })
  })
})
