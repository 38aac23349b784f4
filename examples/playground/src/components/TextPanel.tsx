import { Panel } from './Panel'
import { StoredText } from './StoredText'

export function TextPanel({ title, text }: { title: string; text: string | null }) {
  if (!text) return null
  return (
    <Panel title={title}>
      <StoredText text={text} />
    </Panel>
  )
}
