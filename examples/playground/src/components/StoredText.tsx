import { formatJson } from '../formatJson'

function readable(text: string): string {
  try {
    return formatJson(JSON.parse(text))
  } catch {
    // A damaged record is shown as it is.
    return text
  }
}

export function StoredText({ text }: { text: string }) {
  return <pre>{readable(text)}</pre>
}
