import type { Problem } from '../common/errors'
import type { Backup, Report } from './api'
import type { Outcome } from './open'

/** What a load does. */
export interface Plan {
  /**
   * `'record'`: start on the record and save to it. `'interim'`: leave the record as it is, and
   * save beside it. `'swap'`: the interim record becomes the record.
   */
  action: 'record' | 'interim' | 'swap'
  /** What the app starts on. */
  use: Outcome
  report: Report
  /** Why the stored record is copied first. */
  backup?: Backup['reason']
}

export interface Facts {
  /** Whether the key holds something. */
  stored: boolean
  /** Whether there is certainly no record, so that a failure has nothing to protect. */
  vacant: boolean
  /** Whether the key could be read, so that what it holds can be copied. */
  readable: boolean
  /** Whether the user has worked on the interim record for a month, and not on the record. */
  aged?: boolean
  /** Why the record could not be copied, once that has been tried. */
  uncopied?: Problem
}

/** Whether no later release or retry can make this record load. */
export const isHopeless = ({ code }: Problem): boolean => code === 'corrupt' || code === 'too-old'

/** Chooses between the record and the interim record, if there is one that loads. */
export const decide = (
  record: Outcome,
  interim: Outcome | undefined,
  { stored, vacant, readable, aged, uncopied }: Facts,
): Plan => {
  const { report } = record
  const { error } = report
  // A source to import from is not ours to set aside, however damaged it is.
  const hopeless = stored && !!error && isHopeless(error)
  const backup = hopeless ? 'set-aside' : record.backup
  const isVacant = vacant || hopeless || (!error && record.state === undefined)
  // The stored version never goes down, so a newer record keeps its key.
  const yields = aged && readable && report.status !== 'newer' && !record.ahead

  if (interim && !uncopied && (isVacant || yields)) {
    return {
      action: 'swap',
      use: interim,
      report: hopeless ? report : interim.report,
      backup: isVacant ? backup : 'recovery',
    }
  }
  if ((error && !isVacant) || (uncopied && backup && backup !== 'upgrade')) {
    return {
      action: 'interim',
      use: interim ?? record,
      report: { ...report, error: error ?? uncopied },
    }
  }
  return { action: 'record', use: record, report, backup }
}
