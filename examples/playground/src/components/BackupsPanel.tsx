import type { Backup } from 'carryover'
import { settingsIn } from '../records'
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

interface Props {
  backups: Backup[]
  onRestore(backup: Backup): void
  error?: string
}

export function BackupsPanel({ backups, onRestore, error }: Props) {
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
                Restore all of it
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
