// @vitest-environment jsdom
import { cleanup, fireEvent, render, screen } from '@testing-library/react'
import { afterEach, beforeEach, expect, test, vi } from 'vitest'

const HOUR = 60 * 60 * 1000

/** Starts the app as a page load does: with a new store, on what is in localStorage. */
async function start() {
  cleanup()
  vi.resetModules()
  const { App } = await import('../../examples/settings/src/App')
  render(<App />)
}

const store = (version: number, state: object) =>
  localStorage.setItem('preferences', JSON.stringify({ state, version }))

const serve = (announcement: string) =>
  vi.stubGlobal('fetch', async () => Response.json({ announcement }))

const shown = () => ({
  theme: screen.getByRole('radio', { checked: true }).parentElement?.textContent,
  fontSize: screen.getByRole<HTMLInputElement>('slider', { name: 'Font size' }).valueAsNumber,
})

function choose(theme: string, fontSize: number) {
  fireEvent.click(screen.getByRole('radio', { name: theme }))
  fireEvent.change(screen.getByRole('slider'), { target: { value: fontSize } })
}

beforeEach(() => {
  localStorage.clear()
  vi.useFakeTimers({ toFake: ['Date'] })
  serve('Open until nine')
})

afterEach(() => {
  cleanup()
  vi.useRealTimers()
  vi.unstubAllGlobals()
  vi.restoreAllMocks()
})

test('starts on its defaults, and keeps what the user chooses', async () => {
  await start()
  expect(shown()).toEqual({ theme: 'system', fontSize: 16 })
  choose('dark', 20)
  await start()
  expect(shown()).toEqual({ theme: 'dark', fontSize: 20 })
})

test.each([
  [0, { theme: 'auto', size: 20 }, 'system', 'rename-size, convert-theme'],
  [0, { theme: 'dark', size: 20 }, 'dark', 'rename-size, convert-theme'],
  [1, { theme: 'auto', fontSize: 20 }, 'system', 'convert-theme'],
])('upgrades version %i: %o', async (version, state, theme, steps) => {
  store(version, { ...state, config: null })
  await start()
  expect(shown()).toEqual({ theme, fontSize: 20 })
  expect(screen.getByRole('status').parentElement?.textContent).toContain(`upgraded (${steps})`)
})

test('resets a value that the schema refuses, and keeps the others', async () => {
  vi.spyOn(console, 'warn').mockImplementation(() => {})
  store(2, { theme: 'dark', fontSize: 400, config: null })
  await start()
  expect(shown()).toEqual({ theme: 'dark', fontSize: 16 })
})

test('uses the cached config for a day, then fetches it anew and keeps the settings', async () => {
  await start()
  await screen.findByText('Open until nine')
  serve('Closed today')

  vi.advanceTimersByTime(23 * HOUR)
  await start()
  expect(screen.getByRole('complementary').textContent).toBe('Open until nine')
  // A change to the settings must not renew the config's age.
  choose('dark', 20)

  vi.advanceTimersByTime(2 * HOUR)
  await start()
  expect(screen.queryByText('Open until nine')).toBeNull()
  await screen.findByText('Closed today')
  expect(shown()).toEqual({ theme: 'dark', fontSize: 20 })
})

test('works when the config cannot be fetched', async () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  vi.stubGlobal('fetch', () => Promise.reject(new TypeError('Failed to fetch')))
  await start()
  await vi.waitFor(() => expect(warn).toHaveBeenCalledOnce())
  choose('light', 14)
  expect(shown()).toEqual({ theme: 'light', fontSize: 14 })
})
