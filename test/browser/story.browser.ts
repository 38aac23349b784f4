import { describe, expect } from 'vitest'
import { test } from './fixtures'
import { ALL, CHOSEN, DEFAULTS, openPlayground, openWithChoices } from './playground'

const STORY = { theme: 'dark', size: '17', locale: 'en-US', places: ['Lisbon', 'Kyoto'] }
const MERGED = { ...STORY, places: [...STORY.places, 'Oslo'] }
const ONLY_OSLO = { ...DEFAULTS, places: ['Oslo'] }
const FIRST_CHOICES = 'Lisbon, Kyoto, the dark theme, the 17 px text and the en-US dates'

const verdictsOf = (tab) => async () => [await tab.verdict(), await tab.plain.verdict()]

async function openAt(context, release) {
  const tab = await openPlayground(context)
  await tab.startAgain(release)
  return tab
}

describe("the playground's story", () => {
  test('K4 opens on the merge after the fix, and a reload keeps the explanation', async ({
    context,
  }) => {
    const tab = await openPlayground(context)
    for (const status of ['upgraded', 'current']) {
      expect(await tab.status()).toBe(status)
      expect([await tab.settings(), await tab.plain.settings()]).toEqual([MERGED, ONLY_OSLO])
      expect(await verdictsOf(tab)()).toEqual([ALL, `Lost ${FIRST_CHOICES}.`])
      expect(await tab.row('The merge', 'Places')).toEqual([
        'Lisbon, Kyoto',
        'Oslo',
        'Lisbon, Kyoto, Oslo',
      ])
      expect(await tab.steps()).toEqual(['use-language-tags version 4'])
      await tab.reload()
    }
    expect(await tab.text('plain-settings')).not.toContain('Kyoto')
  })

  test("keeps a visitor's work at any release's card, and when it is opened anew", async ({
    context,
  }) => {
    const tab = await openPlayground(context)
    await tab.addPlace('Quito')
    for (const id of [3, 2, 1, 4]) {
      await tab.follow(`Release ${id}:`, id)
      expect(await tab.places()).toEqual([...MERGED.places, 'Quito'])
    }
    await tab.page.goto('playground/')
    await tab.ready(4)
    expect(await tab.settings()).toEqual({ ...MERGED, places: [...MERGED.places, 'Quito'] })
    expect(await tab.verdict()).toBe(ALL)
  })

  test('K10 warns before it starts again, and then leaves nothing behind', async ({ context }) => {
    const tab = await openPlayground(context)
    await tab.addPlace('Quito')
    await tab.page.getByRole('button', { name: 'Start again', exact: true }).click()
    expect(await tab.page.getByRole('dialog').textContent()).toContain('This erases')
    await tab.page.getByRole('button', { name: 'Cancel' }).click()
    await tab.reload()
    expect(await tab.places()).toContain('Quito')

    await tab.startAgain()
    expect(await tab.page.evaluate(() => JSON.stringify(localStorage))).not.toMatch(/Oslo|Quito/)
    await tab.follow('Update to release 2', 2)
    expect([await tab.settings(), await tab.plain.settings()]).toEqual([STORY, STORY])
    expect(await verdictsOf(tab)()).toEqual([ALL, ALL])
  })
})

describe("the playground's verdicts", () => {
  test('K2 call nothing lost on the broken release until it has been saved over', async ({
    context,
  }) => {
    const tab = await openAt(context, 3)
    const stored = `Still stores ${FIRST_CHOICES}, out of sight for now.`
    expect(await verdictsOf(tab)()).toEqual([stored, stored])
    await tab.addPlace('Oslo')
    await tab.reload()
    expect(await verdictsOf(tab)()).toEqual([stored, `Lost ${FIRST_CHOICES}.`])
    expect(await tab.row('In localStorage now', 'Places')).toEqual([
      'Lisbon, Kyoto',
      'Oslo',
      'Oslo',
    ])
  })

  test('M3 name the setting that went to a backup, and bring it back', async ({ context }) => {
    const tab = await openAt(context, 3)
    await tab.addPlace('Oslo')
    await tab.chooseTheme('sepia')
    await tab.follow('Update to release 4', 4)
    await tab.reload()
    expect(await tab.settings()).toEqual(MERGED)
    expect(await tab.verdict()).toBe('Has the sepia theme only in a backup.')
    expect(await tab.panel('The merge').textContent()).toContain('Both changed look.theme')

    await tab.side.getByRole('button', { name: 'Bring back the sepia theme' }).click()
    await tab.reload()
    expect(await tab.settings()).toEqual({ ...MERGED, theme: 'sepia' })
    expect(await tab.verdict()).toBe(ALL)
  })

  test('K5 follow a rollback, with a place removed meanwhile', async ({ context }) => {
    const tab = await openPlayground(context)
    await tab.follow('Roll back', 2)
    expect(await tab.places()).toEqual(MERGED.places)
    await tab.removePlace('Kyoto')
    expect(await tab.verdict()).toBe('Still stores the en-US dates, out of sight for now.')
    expect(await tab.page.locator('main').textContent()).not.toMatch(/threw|undefined/)

    await tab.follow('Update to release 4', 4)
    expect(await tab.settings()).toEqual({ ...STORY, places: ['Lisbon', 'Oslo'] })
    expect(await tab.verdict()).toBe(ALL)
  })

  test('K5 show what a rollback costs plain Zustand, and no more', async ({ context }) => {
    const tab = await openWithChoices(context)
    await tab.follow('Update to release 2', 2)
    await tab.side.getByLabel('Visited Kyoto').check()
    await tab.follow('Roll back', 1)
    await tab.addPlace('Oslo')
    await tab.follow('Update to release 2', 2)
    expect(await tab.settings()).toEqual({ ...CHOSEN, places: [...CHOSEN.places, 'Oslo'] })
    expect(await verdictsOf(tab)()).toEqual([ALL, 'Lost the dark theme and the 18 px text.'])
  })

  test('K4 tell of work that waits after the broken release is rolled back', async ({
    context,
  }) => {
    const tab = await openAt(context, 3)
    await tab.addPlace('Oslo')
    await tab.follow('Roll back', 2)
    expect(await tab.settings()).toEqual(STORY)
    expect(await tab.verdict()).toBe('Still stores Oslo, out of sight for now.')
    await tab.follow('Update to release 4', 4)
    expect(await tab.verdict()).toBe(ALL)
  })

  test('say so when carryover has lost something, whatever its report says', async ({
    context,
  }) => {
    const tab = await openAt(context, 1)
    await tab.page.evaluate(() => {
      const record = JSON.parse(localStorage.settings)
      record.state.places.pop()
      localStorage.settings = JSON.stringify(record)
    })
    await tab.reload()
    expect(await tab.status()).toBe('current')
    expect(await verdictsOf(tab)()).toEqual(['Lost Kyoto.', ALL])
  })

  test('K7 offer what the restore of a whole backup has put aside', async ({ context }) => {
    const tab = await openAt(context, 2)
    await tab.addPlace('Oslo')
    await tab.page.getByText('Before the upgrade').click()
    await tab.page.getByRole('button', { name: 'Restore' }).click()
    await expect.poll(tab.verdict).toBe('Has Oslo only in a backup.')
  })

  test('F4 count what the user did in another tab', async ({ context }) => {
    const [one, two] = [await openPlayground(context, 4), await openPlayground(context, 4)]
    await one.addPlace('Oslo')
    await expect.poll(verdictsOf(two)).toEqual([ALL, 'Still stores Oslo, out of sight for now.'])
  })
})
