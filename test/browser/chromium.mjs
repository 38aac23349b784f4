import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { chromium } from 'playwright-core'

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'chrome.exe']

export const findChromium = () => {
  const { CHROMIUM_PATH, PATH = '' } = process.env
  return (
    CHROMIUM_PATH ||
    PATH.split(delimiter)
      .flatMap((folder) => NAMES.map((name) => join(folder, name)))
      .find((file) => existsSync(file))
  )
}

export const launchChromium = () => {
  const executablePath = findChromium()
  if (!executablePath)
    throw new Error('Chromium is not on the PATH. Install it, or set CHROMIUM_PATH.')
  return chromium.launch({
    executablePath,
    // The tests need nothing but localhost, so the browser is kept from calling home.
    args: [
      '--disable-gpu',
      '--disable-quic',
      '--no-first-run',
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
    ],
  })
}
