// What a release found when it was installed. It is noted, so that a reload can still explain it.
import type { Report } from 'carryover'
import { readNote, writeNote } from '../notes'
import { readTexts, type Texts } from '../records'
import type { Form } from './form'

export interface Merge {
  interims: string[]
  result: Form
  conflicts: string[]
  /** Whether all of them went into the result, or one was used whole. */
  isJoined: boolean
}

export interface Update {
  release: string
  /** The stored text, before any step ran. */
  record: string | null
  merge?: Merge
}

/** What this start has done with the texts that it `found`. A mere reload gives the earlier account. */
export function noteUpdate(release: string, found: Texts, report: Report, result: Form): Update {
  const left = readTexts().interims
  const interims = found.interims.filter((text) => !left.includes(text))
  const { status, saving, recovery, conflicts } = report
  const hasMerged = saving === 'record' && !!recovery && interims.length > 0

  const earlier = readNote('update')
  if (earlier?.release === release && status === 'current' && !hasMerged) return earlier
  const isJoined = !recovery?.reason || recovery.reason === 'waiting'
  const merge = hasMerged ? { interims, result, conflicts, isJoined } : undefined
  const update = { release, record: found.record, merge }
  writeNote('update', update)
  return update
}
