// The process that `--against` starts in its copy of a commit. No user calls it.
import { messageOf } from '../../analysis/parts'
import { checkStores } from '../checks/checkApp'
import { createSecondLoad } from '../loading/secondLoad'
import type { Answer, PastStore } from '../snapshots/baseline'
import { wholeSnapshot } from '../snapshots/draftSnapshot'
import { type AppFlags, NoStores } from '../source/readApp'

const readStores = async (flags: AppFlags): Promise<Answer> => {
  const secondLoad = createSecondLoad()
  const { app, checks, unread } = await checkStores(flags, secondLoad)
  const stores: PastStore[] = []
  for (const check of checks) {
    const snapshot = await wholeSnapshot(app, check, secondLoad)
    stores.push({ name: check.current.name, snapshot, accepted: check.folder.accepted })
  }
  return { stores, unread }
}

/** Sends the parent process a snapshot of each store. */
export const readCommitCommand = async (flags: AppFlags): Promise<0> => {
  const answer = await readStores(flags).catch((thrown) =>
    thrown instanceof NoStores ? { stores: [], unread: [] } : { error: messageOf(thrown) },
  )
  await new Promise((sent) => process.send?.(answer, sent))
  return 0
}
