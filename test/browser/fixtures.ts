import { test as base, expect, inject } from 'vitest'
import { launchChromium } from './chromium.mjs'

/** Gives each test a `context`: a browser profile of its own, whose tabs share their storage. */
export const test = base.extend({
  browser: [
    // biome-ignore lint/correctness/noEmptyPattern: vitest reads a fixture's needs from the pattern
    async ({}, use) => {
      const browser = await launchChromium()
      await use(browser)
      await browser.close()
    },
    { scope: 'file' },
  ],
  context: async ({ browser }, use) => {
    const origin = inject('origin')
    const context = await browser.newContext({ baseURL: origin })
    context.setDefaultTimeout(60_000)
    const faults = []
    context.on('weberror', (error) => faults.push(`uncaught: ${error.error().message}`))
    context.on('request', (request) => {
      if (!request.url().startsWith(origin)) faults.push(`request: ${request.url()}`)
    })
    await use(context)
    await context.close()
    expect(faults).toEqual([])
  },
})

/** Stops the timers of every tab, so that a save which waits for one stays pending. */
export const stopTimers = (context) => context.clock.pauseAt(Date.now() + 3_600_000)

/** How many pixels the page can be scrolled sideways. */
export const overflowOf = (page) =>
  page.evaluate(() => document.documentElement.scrollWidth - document.documentElement.clientWidth)

/** Presses Tab until `target` has the focus, and checks that the focus can be seen. */
export async function tabTo(page, target) {
  await target.waitFor()
  for (let presses = 0; presses < 60; presses++) {
    await page.keyboard.press('Tab')
    if (await target.evaluate((element) => element === document.activeElement)) {
      expect(await target.evaluate((element) => getComputedStyle(element).outlineStyle)).not.toBe(
        'none',
      )
      return
    }
  }
  throw new Error(`The Tab key does not reach ${target}.`)
}

export const MARKUP = '<img src=x onerror="document.title=1"><b>Oslo</b>'
