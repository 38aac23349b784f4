import { quietly, type Task } from '../../../common/task'
import { endInterims } from '../../disk/interims'
import { hasNews } from '../../disk/news'
import { failedReport, newReport } from '../../host'
import { trySideWork } from '../commit'
import type { Guard, Live } from '../life'
import { Interim } from './interim'
import { type Beside, Nowhere } from './nowhere'
import { RecordTarget } from './record'
import type { OwnInterim, Target } from './target'

/** Where saves go while the record must stay as it is. */
export const besideRecord = ({ disk }: Guard, beside: Beside, own: OwnInterim = {}): Target =>
  disk.sideStorage ? new Interim(beside, own) : new Nowhere(beside)

/** The app has logged out by removing the key, so there is no record left to protect. */
function* returnToRecord(guard: Guard, live: Live, isByOtherTab: boolean): Task {
  const { host, disk, syncer } = guard
  if (disk.sideStorage) yield* trySideWork(guard, endInterims(disk))
  if (syncer && isByOtherTab) yield* quietly(syncer.follow(guard, live, {}))
  // It may only have looked gone. All that memory holds is then still to be merged.
  else live.base = host.defaults()
  live.target = new RecordTarget(undefined, true)
  live.report = newReport(guard, 'fresh')
}

/** Checks the target until the write can begin. What a check finds may send saves elsewhere. */
export function* checkTarget(guard: Guard, live: Live): Task {
  const { disk } = guard
  for (let tries = 5; tries--; ) {
    const hadNews = hasNews(disk)
    const { seen, origin, saving } = live.target
    // A storage can turn out to have no side keys.
    if (saving === 'interim' && !disk.sideStorage) live.target = new Nowhere(live.target)
    const finding = yield* live.target.check(guard, live)
    if (!finding) return
    if (finding.type === 'changed') yield* guard.reload({ cause: 'save', known: finding.known })
    else if (finding.type === 'removed') yield* returnToRecord(guard, live, hadNews)
    else if (finding.type === 'blocked') {
      // A text that did not load is not what the state began from.
      const baseRaw = typeof seen === 'string' && !live.report.error ? seen : undefined
      live.target = besideRecord(guard, { seen: finding.raw, origin }, { baseRaw })
      live.report = failedReport(live.report, finding.error)
      live.afterSave = []
    }
  }
}
