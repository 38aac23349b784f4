// How an app has fared: each of the user's choices is looked for in what that app holds.
import { type Choice, holds, namesOf } from './choices'
import { settingsIn } from './records'
import type { Form } from './releases/form'

/** Everywhere that an app could have a choice. */
export interface Holdings {
  shown: Form
  /** The texts that a later start may load. */
  stored: (string | null)[]
  backups: string[]
  /** Why the last save failed. */
  saveError?: string
}

export interface Verdict {
  tone: 'good' | 'warn' | 'bad'
  text: string
  /** The choices that only a backup has. */
  inBackup: Choice[]
}

const isIn = (texts: (string | null)[], choice: Choice): boolean =>
  texts.map(settingsIn).some((settings) => settings && holds(settings.form, choice))

function fateOf(choice: Choice, { shown, stored, backups, saveError }: Holdings) {
  if (holds(shown, choice)) return saveError && !isIn(stored, choice) ? 'unsaved' : 'shown'
  if (isIn(stored, choice)) return 'stored'
  return isIn(backups, choice) ? 'backup' : 'lost'
}

export function judge(choices: Choice[], holdings: Holdings): Verdict {
  const withFate = (fate: ReturnType<typeof fateOf>) =>
    choices.filter((choice) => fateOf(choice, holdings) === fate)
  const lost = withFate('lost')
  const unsaved = withFate('unsaved')
  const inBackup = withFate('backup')
  const stored = withFate('stored')

  const text = [
    lost.length && `Lost ${namesOf(lost)}.`,
    unsaved.length && `Could not save ${namesOf(unsaved)} (${holdings.saveError}).`,
    inBackup.length && `Has ${namesOf(inBackup)} only in a backup.`,
    stored.length && `Still stores ${namesOf(stored)}, out of sight for now.`,
  ]
    .filter(Boolean)
    .join(' ')
  if (text) return { tone: lost.length || unsaved.length ? 'bad' : 'warn', text, inBackup }
  const allIsWell = choices.length ? 'Has all that the user did.' : 'Nothing has been changed yet.'
  return { tone: 'good', text: allIsWell, inBackup }
}
