// One user's way through the releases. Nothing is staged: each release really starts, on both hosts.
import { type Address, addressOf } from './address'
import { broken, first, nextAfter } from './releases/releases'
import type { App } from './releases/startApp'

async function chooseSettings(app: App): Promise<void> {
  await app.clear()
  app.edit(() => ({
    look: { theme: 'dark', fontSize: 17 },
    locale: 'en-US',
    places: ['Lisbon', 'Kyoto'].map((name) => ({ name, visited: false })),
  }))
}

const addOslo = (app: App): void =>
  app.edit((form) => ({ ...form, places: [{ name: 'Oslo', visited: false }] }))

/** Does what the user did in this release. Gives the address that the story goes on at, if any. */
export async function play(app: App, { release, until }: Address): Promise<string | undefined> {
  if (release === first) await chooseSettings(app)
  if (release === broken) addOslo(app)
  await app.handle.flush()
  const next = nextAfter(release)
  return next && release !== until ? addressOf({ release: next, until }) : undefined
}
