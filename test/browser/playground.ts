// The playground, as a visitor uses it.
import { expect } from 'vitest'

/** With no `release`, the playground plays its story. */
export async function openPlayground(context, release) {
  const page = await context.newPage()
  const panel = (name) => page.getByRole('region', { name, exact: true })
  const ready = (id) => page.locator('[aria-current]', { hasText: `Release ${id}` }).waitFor()
  const text = (key = 'settings') => page.evaluate((name) => localStorage.getItem(name), key)

  const sideOf = (name) => {
    const side = panel(name)
    const places = () => side.getByRole('listitem').allTextContents()
    return {
      side,
      places,
      verdict: () => side.getByRole('status').textContent(),
      settings: async () => ({
        theme: await side.locator('[data-theme]').getAttribute('data-theme'),
        size: await side.getByLabel('Text size').inputValue(),
        locale: await side.getByLabel('Date format').inputValue(),
        places: await places(),
      }),
    }
  }
  const ours = sideOf('With carryover')
  const { side } = ours

  const tab = {
    ...ours,
    plain: sideOf('Plain Zustand'),
    page,
    panel,
    ready,
    text,
    record: async (key) => JSON.parse(await text(key)),
    status: () => panel('Report').getByRole('status').textContent(),
    report: () => panel('Report').textContent(),
    steps: () => panel('Steps').getByRole('heading', { level: 3 }).allTextContents(),
    backups: () => panel('Backups').getByRole('listitem').allTextContents(),
    /** One row of a panel's table. */
    row: (title, name) =>
      panel(title).getByRole('row', { name }).getByRole('cell').allTextContents(),
    async follow(link, id) {
      await page.getByRole('link', { name: link }).click()
      await ready(id)
    },
    /** Starts again, and updates until the release is reached. */
    async startAgain(id = 1) {
      await page.getByRole('button', { name: 'Start again', exact: true }).click()
      const loaded = page.waitForEvent('load')
      await page.getByRole('button', { name: 'Erase and start again' }).click()
      await loaded
      await ready(1)
      for (let next = 2; next <= id; next++) await tab.follow(`Update to release ${next}`, next)
    },
    async goToRelease(id) {
      await page.goto(`playground/?release=${id}`)
      await ready(id)
    },
    async reload() {
      await page.reload()
      await side.waitFor()
    },
    chooseTheme: (name) => side.getByRole('radio', { name }).check(),
    removePlace: (name) => side.getByRole('button', { name: `Remove ${name}` }).click(),
    async addPlace(name) {
      await side.getByLabel('New place').fill(name)
      await side.getByRole('button', { name: 'Add', exact: true }).click()
      await expect.poll(async () => (await tab.places()).includes(name)).toBe(true)
    },
  }
  await page.goto(release ? `playground/?release=${release}` : 'playground/')
  await ready(release ?? 4)
  return tab
}

/** The verdict on an app that lacks nothing. */
export const ALL = 'Has all that the user did.'

export const DEFAULTS = { theme: 'light', size: '15', locale: 'en-GB', places: [] }
export const CHOSEN = { theme: 'dark', size: '18', locale: 'de-DE', places: ['Lisbon', 'Kyoto'] }

/** A tab of release 1 in which every setting has been changed, to `CHOSEN`. */
export async function openWithChoices(context) {
  const tab = await openPlayground(context, 1)
  await tab.chooseTheme('dark')
  await tab.side.getByLabel('Text size').fill('18')
  await tab.side.getByLabel('Date format').selectOption('de-DE')
  for (const place of CHOSEN.places) await tab.addPlace(place)
  return tab
}
