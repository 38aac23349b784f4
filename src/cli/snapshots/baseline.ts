// For `--against`: the snapshots that would have been recorded at a commit. Another process makes
// them, in a copy of that commit, since the app's modules and the compiler go by the current folder.
import { fork } from 'node:child_process'
import { existsSync, mkdtempSync, realpathSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { Acceptance, Snapshot } from '../../analysis/snapshot'
import { same } from '../../common/data'
import { mergeBase } from '../io/git'
import { MISUSE, Stop } from '../io/stop'
import { ownEnvironment } from '../loading/environment'
import type { Unread } from '../source/findStores'
import type { App, AppFlags, Declared } from '../source/readApp'
import { copyCommit } from './commitCopy'
import type { Folder } from './folder'

/** A store as it was at the commit. */
export interface PastStore {
  name: string
  snapshot: Snapshot
  /** What had been accepted by then. */
  accepted: Acceptance[]
}

export interface Baseline {
  /** The ref, as it was given. Findings name it as their source. */
  ref: string
  commit: string
  stores: PastStore[]
  unread: Unread[]
}

/** What the other process sends back. */
export type Answer = Pick<Baseline, 'stores' | 'unread'> | { error: string }

/** The first argument of that process. The second is its flags, as JSON. */
export const READ_COMMIT = '--read-commit'

const NOTHING = { stores: [], unread: [] }

const askInCopy = (cwd: string, flags: AppFlags): Promise<Answer> =>
  new Promise((done) => {
    const child = fork(fileURLToPath(import.meta.url), [READ_COMMIT, JSON.stringify(flags)], {
      cwd,
      env: ownEnvironment(),
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    })
    const end = () => child.kill()
    let answer: Answer = { error: 'Its code ended the process that read it.' }
    process.once('exit', end)
    child.on('message', (message) => {
      answer = message as Answer
    })
    child.on('error', ({ message }) => done({ error: message }))
    child.on('close', () => {
      process.off('exit', end)
      done(answer)
    })
  })

/** Reads the stores as they were where the current branch left `ref`. A bad ref throws at once. */
export const readBaseline = (ref: string, flags: AppFlags): Promise<Baseline> => {
  const commit = mergeBase(ref)
  const temporary = realpathSync(mkdtempSync(join(tmpdir(), 'carryover-')))
  const remove = () => rmSync(temporary, { recursive: true, force: true, maxRetries: 3 })
  process.once('exit', remove)
  const read = async (): Promise<Baseline> => {
    const { pathOf } = copyCommit(commit, temporary)
    const then = (path?: string) => {
      const copied = path && existsSync(path) && pathOf(realpathSync(resolve(path)))
      return copied && existsSync(copied) ? copied : undefined
    }
    const cwd = then('.')
    const past = { config: then(flags.config), project: then(flags.project) }
    const existed = cwd && !past.project === !flags.project
    const answer = existed ? await askInCopy(cwd, past) : NOTHING
    if (!('error' in answer)) return { ref, commit: commit.hash, ...answer }
    throw new Stop(MISUSE, 'git', `The app could not be read at ${ref}. ${answer.error}`)
  }
  return read().finally(remove)
}

const pastOf = ({ stores }: Baseline, { name, found }: Declared): PastStore | undefined =>
  stores.find((past) => past.name === name) ??
  stores.find(({ snapshot }) => found && snapshot.key === found.key)

/**
 * An acceptance that was committed after the commit names a file as its source, and is about a
 * change since then. An older one keeps to its sources, so that it hides no new change.
 */
const withPast = (folder: Folder, ref: string, past?: PastStore): Folder => ({
  ...folder,
  recorded: past ? [{ name: ref, snapshot: past.snapshot }] : [],
  onDisk: folder.recorded,
  accepted: folder.accepted.map((one) =>
    past?.accepted.some((old) => same(old, one)) ? one : { ...one, sources: [...one.sources, ref] },
  ),
})

/** A store's folder, with the commit's snapshot in place of its own. */
export const folderAgainst = (baseline: Baseline, store: Declared, folder: Folder): Folder =>
  withPast(folder, baseline.ref, pastOf(baseline, store))

/** The same for each store that the commit had, and that the app no longer has. */
export const orphansAgainst = (
  baseline: Baseline,
  app: App,
  folderOf: (name: string) => Folder,
): Folder[] =>
  baseline.stores
    .filter((past) => !app.stores.some((store) => pastOf(baseline, store) === past))
    .map((past) => withPast(folderOf(past.name), baseline.ref, past))
