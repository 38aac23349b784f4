// What the page itself remembers between starts. Neither app reads it.
import { type Choice, replaces } from './choices'
import type { Update } from './releases/updates'

interface Notes {
  /** The user's choices that still stand, in the order in which they were made. */
  choices: (Choice & { release: string })[]
  update: Update
  /** The id of the release that started last. */
  release: string
}

const keyOf = (name: keyof Notes) => `playground-${name}`

export const CHOICES_KEY = keyOf('choices')

export function readNote<Name extends keyof Notes>(name: Name): Notes[Name] | undefined {
  const text = sessionStorage.getItem(keyOf(name)) ?? localStorage.getItem(keyOf(name))
  return text ? JSON.parse(text) : undefined
}

export function writeNote<Name extends keyof Notes>(name: Name, note: Notes[Name]): void {
  try {
    localStorage.setItem(keyOf(name), JSON.stringify(note))
    sessionStorage.removeItem(keyOf(name))
  } catch {
    // The verdicts have to know of a change that neither app had room to save.
    sessionStorage.setItem(keyOf(name), JSON.stringify(note))
  }
}

export function clearNotes(): void {
  for (const name of ['choices', 'update', 'release'] as const) {
    localStorage.removeItem(keyOf(name))
    sessionStorage.removeItem(keyOf(name))
  }
}

export type NotedChoice = Notes['choices'][number]

export const readChoices = (): NotedChoice[] => readNote('choices') ?? []

export function noteChoice(choice: Choice, release: string): void {
  const standing = readChoices().filter((earlier) => !replaces(choice, earlier))
  writeNote('choices', [...standing, { ...choice, release }])
}
