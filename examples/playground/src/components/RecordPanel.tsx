import { useStoredText } from '../watchedStorage'
import { Panel } from './Panel'
import { StoredText } from './StoredText'

export function RecordPanel({ storageKey }: { storageKey: string }) {
  const text = useStoredText(storageKey)
  return (
    <Panel title="Stored record" aside={<code className="quiet">{storageKey}</code>}>
      {text ? <StoredText text={text} /> : <p className="quiet">Nothing is stored yet.</p>}
    </Panel>
  )
}
