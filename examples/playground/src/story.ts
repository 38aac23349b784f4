// One user's way through the releases. Nothing is staged: each release really starts, in both apps.
import { addressOf } from './address'
import type { Choice } from './choices'
import { broken, first, nextAfter, type Release } from './releases/releases'
import type { App } from './releases/startApp'

/** While the story is being played, this has the id of the release to stop at. */
const UNTIL = 'playground-story'

const CHOICES: Record<string, Choice[]> = {
  [first.id]: [
    { kind: 'listed', name: 'Lisbon', value: true },
    { kind: 'listed', name: 'Kyoto', value: true },
    { kind: 'theme', value: 'dark' },
    { kind: 'fontSize', value: 17 },
    { kind: 'locale', value: 'en-US' },
  ],
  [broken.id]: [{ kind: 'listed', name: 'Oslo', value: true }],
}

/** Erases all that is stored, and plays the story from the first release up to `until`. */
export async function startStory(app: App, until: Release): Promise<void> {
  await app.erase()
  sessionStorage.setItem(UNTIL, until.id)
  location.replace(addressOf(first))
}

/** Does what the story's user did in this release, and says whether it has gone on to the next. */
export async function continueStory(app: App, release: Release): Promise<boolean> {
  const until = sessionStorage.getItem(UNTIL)
  if (!until) return false
  for (const choice of CHOICES[release.id] ?? []) app.choose(choice)
  await app.handle.flush()
  const next = release.id === until ? undefined : nextAfter(release)
  if (next) location.replace(addressOf(next))
  else sessionStorage.removeItem(UNTIL)
  return !!next
}
