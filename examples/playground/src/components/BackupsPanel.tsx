import type { Backup, Handle } from 'carryover'
import { useEffect, useState } from 'react'
import { settingsIn } from '../records'
import { watchStorage } from '../watchedStorage'
import { Panel } from './Panel'
import { StoredText } from './StoredText'

const REASONS: Record<Backup['reason'], string> = {
  upgrade: 'Before the upgrade',
  recovery: 'Left out of a merge',
  'set-aside': 'Set aside',
}

function versionOf({ text }: Backup): string {
  const settings = settingsIn(text)
  return settings ? `version ${settings.version}` : 'damaged'
}

function useBackups(handle: Handle): Backup[] {
  const [backups, setBackups] = useState<Backup[]>([])
  useEffect(() => {
    // A backup takes several writes, and is listed only after the last.
    const refresh = () => queueMicrotask(() => handle.listBackups().then(setBackups))
    refresh()
    return watchStorage(refresh)
  }, [handle])
  return backups
}

interface Props {
  handle: Handle
  onRestore(backup: Backup): void
  error?: string
}

export function BackupsPanel({ handle, onRestore, error }: Props) {
  const backups = useBackups(handle)
  if (!backups.length) return null
  return (
    <Panel title="Backups">
      <ul className="backups">
        {backups.map((backup) => (
          <li key={backup.id}>
            <details>
              <summary>
                {REASONS[backup.reason]} <span className="quiet">{versionOf(backup)}</span>
              </summary>
              <StoredText text={backup.text} />
              <button type="button" onClick={() => onRestore(backup)}>
                Restore
              </button>
            </details>
          </li>
        ))}
      </ul>
      {error && (
        <p className="problem" role="alert">
          Not restored. {error}
        </p>
      )}
    </Panel>
  )
}
