import { quietly, type Task } from '../../common/task'
import { isSameRaw } from '../../common/text'
import { readRecord, rewriteRecord } from '../disk/disk'
import { hasNews } from '../disk/news'
import type { Raw } from '../host'
import { trySideWork } from './commit'
import type { AfterSave, Guard, Live } from './life'

/**
 * Makes work wait until the storage shows that `replaced` has been replaced. Some answer a write
 * before they have made it, and may drop it for a later write to any key.
 */
export const onceSaved = ({ disk }: Guard, replaced: Raw, work: AfterSave): AfterSave =>
  function* () {
    const stored = yield* readRecord(disk)
    const isLatest = isSameRaw(stored, disk.latestWrite?.raw)
    if (!isLatest && isSameRaw(stored, replaced)) throw replaced
    yield* work()
    if (!isLatest && !hasNews(disk)) yield* quietly(rewriteRecord(disk))
  }

/** Work that fails is tried again after the next save. */
export function* runAfterSave(guard: Guard, { afterSave }: Live): Task {
  for (const work of afterSave.splice(0)) {
    if (yield* trySideWork(guard, work())) afterSave.push(work)
  }
}
