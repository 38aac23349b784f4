// Looks into the storage, as docs/format.md describes it. An app has no need of this.
import { useSyncExternalStore } from 'react'
import { type Form, formV0, formV3, formV4 } from './releases/form'
import { PLAIN_KEY } from './settings/plainStore'
import { schemaV0, schemaV3, schemaV4 } from './settings/schemas'
import { KEY } from './settings/stores'
import { useStoredText, watchedStorage, watchStorage } from './watchedStorage'

export interface StoredSettings {
  version: number
  form: Form
}

function formOf(state: unknown, version: number): Form {
  if (version === 0) return formV0.toForm(schemaV0.parse(state))
  return version === 3 ? formV3.toForm(schemaV3.parse(state)) : formV4.toForm(schemaV4.parse(state))
}

/** The settings in a record of any release, unless it is missing or damaged. */
export function settingsIn(text: string | null): StoredSettings | undefined {
  try {
    const { state, version } = JSON.parse(text ?? '')
    return { version, form: formOf(state, version) }
  } catch {
    return undefined
  }
}

export function readInterim(): string | null {
  try {
    const index = JSON.parse(watchedStorage.getItem(`${KEY}-carryover-index`) ?? '')
    const copies: { reason: string; slot: number }[] = index.copies
    const interim = copies.find(({ reason }) => reason === 'interim')
    return interim ? watchedStorage.getItem(`${KEY}-carryover-${interim.slot}`) : null
  } catch {
    return null
  }
}

export type Texts = Record<'record' | 'interim' | 'plain', string | null>

export const useTexts = (): Texts => ({
  record: useStoredText(KEY),
  interim: useSyncExternalStore(watchStorage, readInterim),
  plain: useStoredText(PLAIN_KEY),
})
