// The playground, as a visitor uses it.
import { expect } from 'vitest'

export async function openPlayground(context, release) {
  const page = await context.newPage()
  const panel = (name) => page.getByRole('region', { name, exact: true })
  const ready = (id) => page.locator('[aria-current]', { hasText: `Release ${id}` }).waitFor()
  const text = (key = 'settings') => page.evaluate((name) => localStorage.getItem(name), key)

  const tab = {
    page,
    panel,
    ready,
    text,
    record: async (key) => JSON.parse(await text(key)),
    status: () => panel('Report').getByRole('status').textContent(),
    report: () => panel('Report').textContent(),
    steps: () => panel('Steps').getByRole('heading', { level: 3 }).allTextContents(),
    backups: () => panel('Backups').getByRole('listitem').allTextContents(),
    places: () =>
      page.getByRole('list', { name: 'Places' }).getByRole('listitem').allTextContents(),
    settings: async () => ({
      theme: await panel('Travel notes').getAttribute('data-theme'),
      size: await page.getByLabel('Text size').inputValue(),
      locale: await page.getByLabel('Date format').inputValue(),
      places: await tab.places(),
    }),
    async goToRelease(id) {
      await page.getByRole('link', { name: `Release ${id}` }).click()
      await ready(id)
    },
    async reload() {
      await page.reload()
      await panel('Travel notes').waitFor()
    },
    chooseTheme: (name) => page.getByRole('radio', { name }).check(),
    async addPlace(name) {
      await page.getByLabel('New place').fill(name)
      await page.getByRole('button', { name: 'Add', exact: true }).click()
      await expect.poll(async () => (await tab.places()).includes(name)).toBe(true)
    },
    switchHost: () => page.getByRole('switch', { name: 'Plain Zustand' }).click(),
  }
  await page.goto(`playground/?release=${release}`)
  await ready(release)
  return tab
}

export const DEFAULTS = { theme: 'light', size: '15', locale: 'en-GB', places: [] }
export const CHOSEN = { theme: 'dark', size: '18', locale: 'de-DE', places: ['Lisbon', 'Kyoto'] }

/** A tab of release 1 in which every setting has been changed, to `CHOSEN`. */
export async function openWithChoices(context) {
  const tab = await openPlayground(context, 1)
  await tab.chooseTheme('dark')
  await tab.page.getByLabel('Text size').fill('18')
  await tab.page.getByLabel('Date format').selectOption('de-DE')
  for (const place of CHOSEN.places) await tab.addPlace(place)
  return tab
}
