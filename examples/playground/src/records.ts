// Looks into the storage, as docs/format.md describes it. An app has no need of this.
import { useSyncExternalStore } from 'react'
import type { Form } from './releases/form'
import { migratePlain, plainStepsV4 } from './settings/plainMigrations'
import { PLAIN_KEY } from './settings/plainStore'
import { schemaV4 } from './settings/schemas'
import { KEY } from './settings/stores'
import { watchedStorage, watchStorage } from './watchedStorage'

export interface StoredSettings {
  version: number
  form: Form
}

/** What the last release would make of a record, unless it is missing or damaged. */
export function settingsIn(text: string | null): StoredSettings | undefined {
  try {
    const { state, version } = JSON.parse(text ?? '')
    return { version, form: schemaV4.parse(migratePlain(plainStepsV4, state, version)) }
  } catch {
    return undefined
  }
}

function readInterims(): string[] {
  try {
    const index = JSON.parse(watchedStorage.getItem(`${KEY}-carryover-index`) ?? '')
    const copies: { reason: string; slot: number }[] = index.copies
    return copies
      .filter(({ reason }) => reason === 'interim')
      .flatMap(({ slot }) => watchedStorage.getItem(`${KEY}-carryover-${slot}`) ?? [])
  } catch {
    return []
  }
}

export interface Texts {
  record: string | null
  /** Releases that cannot load each other's interim record have one each. */
  interims: string[]
  plain: string | null
}

export const readTexts = (): Texts => ({
  record: watchedStorage.getItem(KEY),
  interims: readInterims(),
  plain: watchedStorage.getItem(PLAIN_KEY),
})

/** React compares snapshots by identity, so the texts pass through it as one string. */
export const useTexts = (): Texts =>
  JSON.parse(useSyncExternalStore(watchStorage, () => JSON.stringify(readTexts())))
