import { Panel } from './Panel'
import { StoredText } from './StoredText'

export function TextPanel({ title, texts }: { title: string; texts: (string | null)[] }) {
  if (!texts.some(Boolean)) return null
  return (
    <Panel title={title}>
      {texts.map((text) => text && <StoredText key={text} text={text} />)}
    </Panel>
  )
}
