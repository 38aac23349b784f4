// Source is edited as text, at the positions that the compiler gives. Printing a tree again would
// lose the layout and the comments, and TypeScript 7 has no printer in this process.
import type TS from 'typescript'
import { laidOut, marginAt, pastComment, type Style, startsLine } from './style'

/** Text that takes the place of a range. */
export interface Splice {
  start: number
  end: number
  text: string
}

/** A splice that only adds text. */
export const insertAt = (position: number, text: string): Splice => ({
  start: position,
  end: position,
  text,
})

/** A splice that replaces a node, and keeps the comments before it. */
export const replacing = (node: TS.Node, text: string): Splice => ({
  start: node.getStart(),
  end: node.end,
  text,
})

/** Splices may touch, or remove the same text. Those at one position stay in their order. */
export const spliced = (text: string, splices: Splice[]): string => {
  let result = ''
  let done = 0
  for (const splice of [...splices].sort((a, b) => a.start - b.start || a.end - b.end)) {
    result += text.slice(done, Math.max(done, splice.start)) + splice.text
    done = Math.max(done, splice.end)
  }
  return result + text.slice(done)
}

/** Where the comma after an item ends, if it has one. */
const pastComma = (text: string, { end }: TS.Node): number | undefined => {
  const comma = /^\s*,/.exec(text.slice(end))
  return comma ? end + comma[0].length : undefined
}

/** Removes a range, and its line if nothing else is on that. */
export const removingRange = (text: string, start: number, end: number): Splice => {
  const rest = /^[ \t]*(\r?\n)?/.exec(text.slice(end)) as RegExpExecArray
  const isAlone = rest[1] && startsLine(text, start)
  const from = isAlone ? start - marginAt(text, start).length : start
  if (rest[1] && !isAlone) return { start: text.slice(0, start).trimEnd().length, end, text: '' }
  return { start: from, end: end + rest[0].length, text: '' }
}

/** Removes some items of a list with commas, which keeps at least one other. */
export const removingItems = (all: readonly TS.Node[], items: TS.Node[]): Splice[] =>
  items.flatMap((item) => {
    const { text } = item.getSourceFile()
    const end = pastComma(text, item)
    if (end) return [removingRange(text, item.getStart(), end)]
    // The list has no comma at its end, so the item that becomes the last loses its own.
    const last = all.filter((other) => !items.includes(other)).at(-1) as TS.Node
    const comma = pastComma(text, last) as number
    const start = text.slice(0, item.getStart()).trimEnd().length
    return [
      { start: comma - 1, end: comma, text: '' },
      { start, end: item.end, text: '' },
    ]
  })

/** Adds items to a list with commas, after one that is there, and on lines of their own if that is. */
export const addingItems = (after: TS.Node, items: string[], style: Style): Splice[] => {
  const { text } = after.getSourceFile()
  const margin = marginAt(text, after.getStart())
  const hasOwnLine =
    startsLine(text, after.getStart()) && /^,?[ \t]*(\/[/*]|\r?\n)/.test(text.slice(after.end))
  if (!hasOwnLine) {
    return items.map((item) => insertAt(after.end, laidOut(`, ${item}`, style, margin)))
  }
  const comma = pastComma(text, after)
  const lines = items.map((item) => `\n${item}`).join(',') + (comma ? ',' : '')
  return [
    insertAt(after.end, comma ? '' : ','),
    insertAt(pastComment(text, comma ?? after.end), laidOut(lines, style, margin)),
  ]
}
