import type { Problem } from '../../../common/errors'
import type { Task } from '../../../common/task'
import { endInterims } from '../../disk/interims'
import { hasNews } from '../../disk/news'
import { failedReport, newReport, type Raw } from '../../host'
import { trySideWork } from '../commit'
import type { Guard, Live } from '../life'
import { interimTarget } from './interim'
import { type Beside, nowhere } from './nowhere'
import { recordTarget } from './record'
import type { Target } from './target'

/** Where saves go while the record must stay as it is. */
export const besideRecord = ({ disk }: Guard, beside: Beside, baseRaw?: Raw): Target =>
  disk.sideStorage ? interimTarget(beside, baseRaw) : nowhere(beside)

/** Stops saving to the record, which holds `raw` and stays as it is. */
const divert = (guard: Guard, live: Live, raw: Raw, error: Problem): void => {
  const { seen, beginning } = live.target
  // A text that did not load is not what the state began from.
  const baseRaw = typeof seen === 'string' && !live.report.error ? seen : undefined
  live.target = besideRecord(guard, { seen: raw, beginning }, baseRaw)
  live.report = failedReport(live.report, error)
  live.afterSave = []
}

/** The app has logged out by removing the key, so there is no record left to protect. */
function* returnToRecord(guard: Guard, live: Live, isByOtherTab: boolean): Task {
  const { host, disk, syncer } = guard
  if (disk.sideStorage) yield* trySideWork(guard, endInterims(disk))
  if (syncer && isByOtherTab) yield* syncer.followRecord(guard, live, {})
  // It may only have looked gone. All that memory holds is then still to be merged.
  else live.base = host.defaults()
  live.target = recordTarget({ isVacant: true })
  live.report = newReport(guard, 'fresh')
}

/** Checks the target until the write can begin. What a check finds may send saves elsewhere. */
export function* checkTarget(guard: Guard, live: Live): Task {
  const { disk } = guard
  for (let tries = 5; tries--; ) {
    const hadNews = hasNews(disk)
    // A storage can turn out to have no side keys.
    if (live.target.saving === 'interim' && !disk.sideStorage) live.target = nowhere(live.target)
    const finding = yield* live.target.check(guard, live)
    if (!finding) return
    if (finding.type === 'changed') yield* guard.reload({ cause: 'save', known: finding.known })
    else if (finding.type === 'removed') yield* returnToRecord(guard, live, hadNews)
    else if (finding.type === 'blocked') divert(guard, live, finding.raw, finding.error)
  }
}
