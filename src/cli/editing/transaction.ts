// Ctrl-C or a failure leaves every file as it was.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmdirSync, rmSync } from 'node:fs'
import { dirname, join } from 'node:path'
import writeFileAtomic from 'write-file-atomic'
import { shown } from '../io/output'
import { FINDING, MISUSE, reasonOf, Stop } from '../io/stop'
import type { FileChange } from './workspace'

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const

/** The folder, and the folders and the command's own files in it. */
const contentOf = (folder: string): string[] => {
  if (!existsSync(folder)) return []
  const entries = readdirSync(folder, { withFileTypes: true })
  return [
    folder,
    ...entries.flatMap((entry) => {
      const path = join(folder, entry.name)
      if (entry.isDirectory()) return contentOf(path)
      return /\.(snapshot\.json|d\.ts)$/.test(entry.name) ? [path] : []
    }),
  ]
}

/** A file's bytes, `'folder'`, or nothing. */
const stateOf = (path: string): Buffer | 'folder' | undefined => {
  try {
    return readFileSync(path)
  } catch (thrown) {
    return (thrown as NodeJS.ErrnoException).code === 'EISDIR' ? 'folder' : undefined
  }
}

const write = ({ file, before, after }: FileChange): void => {
  if (stateOf(file)?.toString() !== before) {
    throw new Stop(
      MISUSE,
      'file',
      `${shown(file)} has changed since it was read. Nothing was written.`,
    )
  }
  try {
    mkdirSync(dirname(file), { recursive: true })
    writeFileAtomic.sync(file, after)
  } catch (thrown) {
    const message = `${shown(file)} could not be written: ${reasonOf(thrown)}. No file has changed.`
    throw new Stop(MISUSE, 'file', message)
  }
}

/** Notes how some files are now, and each of the command's files in a folder. */
const watch = (files: string[], folder: string) => {
  const before = new Map([...files, ...contentOf(folder)].map((path) => [path, stateOf(path)]))
  const changed = () =>
    [...new Set([...before.keys(), ...contentOf(folder)])].filter((path) => {
      const [then, now] = [before.get(path), stateOf(path)]
      return then instanceof Buffer && now instanceof Buffer ? !then.equals(now) : then !== now
    })
  const restore = () => {
    // A folder is listed before what is in it.
    for (const path of changed().sort().reverse()) {
      const then = before.get(path)
      if (then instanceof Buffer) writeFileAtomic.sync(path, then)
      else if (stateOf(path) !== 'folder') rmSync(path, { force: true })
      else if (!readdirSync(path).length) rmdirSync(path)
    }
  }
  return { changed: () => changed().filter((path) => stateOf(path) !== 'folder'), restore }
}

/**
 * Writes the changes, and then does some work, which may write in `folder`. It must end soon after
 * its signal is aborted.
 *
 * @returns Also each file that has changed.
 */
export const transact = async <T>(
  changes: FileChange[],
  folder: string,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<{ result: T; files: string[] }> => {
  const watched = watch(
    changes.map(({ file }) => file),
    folder,
  )
  const controller = new AbortController()
  const cancel = () =>
    controller.abort(new Stop(FINDING, 'cancelled', 'Cancelled. No file has changed.'))
  for (const name of SIGNALS) process.on(name, cancel)
  try {
    changes.forEach(write)
    const result = await work(controller.signal)
    controller.signal.throwIfAborted()
    return { result, files: watched.changed() }
  } catch (thrown) {
    watched.restore()
    throw controller.signal.reason ?? thrown
  } finally {
    for (const name of SIGNALS) process.off(name, cancel)
  }
}
