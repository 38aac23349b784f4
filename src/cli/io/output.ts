import { relative } from 'node:path'
import picocolors from 'picocolors'

/** Control characters, line separators and the marks that reorder text. */
const UNSAFE = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu

const unicodeEscape = (character: string) =>
  `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`

/** Text that a terminal shows and does not obey. */
export const harmless = (text: string): string => text.replace(UNSAFE, unicodeEscape)

/** The same for JSON text, whose value this does not change. Its line breaks are its own. */
export const harmlessJson = (json: string): string => json.split('\n').map(harmless).join('\n')

export type Style = 'red' | 'green' | 'yellow' | 'bold' | 'dim'

const writer = (stream: NodeJS.WriteStream) => {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env
  const wanted = FORCE_COLOR ? FORCE_COLOR !== '0' : stream.isTTY && TERM !== 'dumb'
  const colors = picocolors.createColors(!NO_COLOR && !!wanted)
  return (line = '', style?: Style): void => {
    stream.write(`${style ? colors[style](harmless(line)) : harmless(line)}\n`)
  }
}

/** Prints one line of a result. */
export const print = writer(process.stdout)

/** Prints one line of a message. */
export const tell = writer(process.stderr)

export const printJson = (value: unknown): void => {
  process.stdout.write(`${harmlessJson(JSON.stringify(value, null, 2))}\n`)
}

/** A file's name as the user would type it. */
export const shown = (file: string): string => relative('.', file).replaceAll('\\', '/') || '.'

export const count = (n: number, noun: string): string => `${n} ${noun}${n === 1 ? '' : 's'}`

export const listed = (names: string[], limit = 4): string =>
  names.slice(0, limit).join(', ') +
  (names.length > limit ? ` and ${names.length - limit} more` : '')
