import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

/** A storage that keeps each key in a file of `folder`, and counts the writes to each. */
export function openDisk(folder: string) {
  const writes: string[] = []
  // redux-persist's keys have a colon, which Windows allows in no file name.
  const fileOf = (key: string) => join(folder, `${encodeURIComponent(key)}.json`)

  const sync = {
    getItem: (key: string) => (existsSync(fileOf(key)) ? readFileSync(fileOf(key), 'utf8') : null),
    setItem(key: string, text: string) {
      writes.push(key)
      writeFileSync(fileOf(key), text)
    },
    removeItem: (key: string) => rmSync(fileOf(key), { force: true }),
  }

  return {
    sync,
    /** The same files behind promises, which redux-persist requires. */
    async: {
      getItem: async (key: string) => sync.getItem(key),
      setItem: async (key: string, text: string) => sync.setItem(key, text),
      removeItem: async (key: string) => sync.removeItem(key),
    },
    fileOf,
    writesTo: (key: string) => writes.filter((written) => written === key).length,
  }
}

export type Disk = ReturnType<typeof openDisk>
