import type { Backup, Handle } from 'carryover'
import { useEffect, useState } from 'react'
import { watchStorage } from './watchedStorage'

/** The store's backups, once they have been read. */
export function useBackups(handle: Handle): Backup[] | undefined {
  const [backups, setBackups] = useState<Backup[]>()
  useEffect(() => {
    // A backup takes several writes, and is listed only after the last.
    const refresh = () => queueMicrotask(() => handle.listBackups().then(setBackups))
    refresh()
    return watchStorage(refresh)
  }, [handle])
  return backups
}
