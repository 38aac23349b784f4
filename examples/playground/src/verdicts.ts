// How each host has fared, worked out from what it holds.
import type { Report } from 'carryover'
import { settingsIn, type Texts } from './records'
import type { Form } from './releases/form'
import type { AppState } from './releases/startApp'
import { defaultsV4 } from './settings/schemas'

export interface Verdict {
  tone: 'good' | 'warn' | 'bad'
  text: string
}

export const SETTINGS: Record<string, (form: Form) => string> = {
  Theme: ({ look }) => look.theme,
  'Text size': ({ look }) => `${look.fontSize} px`,
  'Date format': ({ locale }) => locale,
}

export const isDefault = (show: (form: Form) => string, form: Form): boolean =>
  show(form) === show(defaultsV4)

const namesIn = ({ places }: Form) => places.map(({ name }) => name)

/** What the user has chosen in `other`, and `form` does not have. */
const missingFrom = (form: Form, other: Form): string[] => [
  ...namesIn(other).filter((name) => !namesIn(form).includes(name)),
  ...Object.entries(SETTINGS)
    .filter(([, show]) => show(form) !== show(other) && !isDefault(show, other))
    .map(([name]) => `the ${name.toLowerCase()}`),
]

const list = new Intl.ListFormat('en-GB')

export function judgeCarryover({ merged }: AppState, report: Report): Verdict {
  if (report.saving === 'interim') {
    return {
      tone: 'warn',
      text: 'The record did not load. It stays untouched for a later release.',
    }
  }
  if (report.error) return { tone: 'bad', text: `Reported: ${report.error.code}.` }
  if (report.conflicts.length) {
    return { tone: 'warn', text: 'The record is back. The interim record is kept as a backup.' }
  }
  const text = merged ? 'Has what was stored before, and what was added since.' : 'Has it all.'
  return { tone: 'good', text }
}

export function judgePlain({ forms, plainError }: AppState, report: Report, texts: Texts): Verdict {
  // Neither app shows the user's data while the record cannot load, so the records are compared.
  const isUnloaded = report.saving === 'interim'
  const plain = isUnloaded ? settingsIn(texts.plain)?.form : forms.plain
  const kept = isUnloaded ? settingsIn(texts.record)?.form : forms.carryover
  const missing = plain && kept ? missingFrom(plain, kept) : []
  if (missing.length) return { tone: 'bad', text: `Lost ${list.format(missing)}.` }
  if (plainError) return { tone: 'bad', text: plainError }
  return { tone: 'good', text: 'Has all that carryover has.' }
}
