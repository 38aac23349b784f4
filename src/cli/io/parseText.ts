import { messageOf } from '../../analysis/parts'
import { failure } from '../../common/errors'
import { endsOpen, parse } from '../../common/text'
import { FINDING, Stop } from './stop'

const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', b: '\b', f: '\f', v: '\v' }

/** The value of a JavaScript string, given what stands between its quotes. */
const withoutEscapes = (text: string): string =>
  text.replace(/\\(u[\da-f]{4}|x[\da-f]{2}|.)/gis, (_, code: string) =>
    code.length > 1
      ? String.fromCharCode(Number.parseInt(code.slice(1), 16))
      : (ESCAPES[code] ?? code),
  )

const isCutOff = (text: string): boolean => /^["'`]?[{[]/.test(text) && endsOpen(text)

const COPY = 'In the console, use copy(localStorage.getItem(key)).'

const whyNot = (text: string, thrown: unknown): string => {
  if (!text) return 'is empty.'
  if (/^(<{7}|>{7}) /m.test(text)) return 'has a merge conflict in it. Resolve that.'
  if (isCutOff(text))
    return `is cut off: it ends after ${text.length} characters, in the middle of its JSON.`
  const cause = messageOf(failure(thrown)?.cause).replace(/\s+/g, ' ')
  const at = /position (\d+)/.exec(cause)?.[1]
  const line = at ? ` on line ${text.slice(0, +at).split('\n').length}` : ''
  return `is not JSON${line}: ${cause}.`
}

/** Parses JSON, also with the quotes that a browser's console puts round it. */
export const parseText = (whole: string, name: string): unknown => {
  const text = whole.trim()
  const isQuoted = /^["'`]/.test(text) && text.length > 1 && text.endsWith(text[0] as string)
  const inner = isQuoted ? text.slice(1, -1) : text
  // Some consoles escape what they quote, and some do not.
  const readings = new Set(isQuoted ? [inner, withoutEscapes(inner)] : [inner])
  const values: unknown[] = []
  let reason = ''
  for (const reading of readings) {
    try {
      values.push(parse(reading))
    } catch (thrown) {
      if (failure(thrown)?.code === 'too-large') {
        throw new Stop(FINDING, 'too-large', `${name} is nested too deeply for a store to load it.`)
      }
      reason = whyNot(reading, thrown)
    }
  }
  if (!values.length) throw new Stop(FINDING, 'corrupt', `${name} ${reason}`)
  if (values.length > 1 && JSON.stringify(values[0]) !== JSON.stringify(values[1])) {
    const message = `${name} is in quotes, and its backslashes could be the record's or the console's. ${COPY}`
    throw new Stop(FINDING, 'ambiguous', message)
  }
  return values[0]
}
