// An answer has one form, whether it comes from a flag or from a prompt.

import { show } from '../../analysis/encoding'
import { fits, mismatches } from '../../analysis/shapes/mismatches'
import { describe, type Shape, withDateTexts } from '../../analysis/shapes/shape'
import { MISUSE, Stop } from '../io/stop'

/** What the developer has said about one change. */
export interface Answer {
  /** `open` comes only from a prompt: it asks about each field of an object in turn. */
  flag: 'rename' | 'remove' | 'custom' | 'set' | 'map' | 'open'
  /** What follows the flag. */
  text: string
}

/** The flags that hold answers. */
export type AnswerFlags = Partial<Record<Exclude<Answer['flag'], 'open'>, string[]>>

const FORMS = {
  rename: [/^[^=]+=[^=]+$/, '<old path>=<new path>'],
  remove: [/./, 'a path'],
  custom: [/./, 'a path'],
  set: [/^[^=]+=/, '<path>=<JSON>'],
  map: [/^.+:.*=/s, '<path>:<old value>=<new value>'],
} as const

/** A word as a shell takes it. */
export const shellWord = (text: string): string =>
  /^[\w.:=/@,+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`

/** An answer as the developer would type it. */
export const asFlag = ({ flag, text }: Answer): string => `--${flag} ${shellWord(text)}`

/** The error for an answer that cannot be used. */
export const wrongAnswer = (answer: Answer, reason: string): Stop =>
  new Stop(MISUSE, 'usage', `Wrong call: ${asFlag(answer)}: ${reason}. Nothing was written.`)

/** The answers among the command's flags. */
export const answersIn = (flags: AnswerFlags): Answer[] =>
  (Object.keys(FORMS) as (keyof typeof FORMS)[]).flatMap((flag) =>
    [...new Set(flags[flag])].map((text) => {
      const [pattern, form] = FORMS[flag]
      if (!pattern.test(text)) throw wrongAnswer({ flag, text }, `it takes ${form}`)
      return { flag, text }
    }),
  )

/** The two sides of an answer's first `=`. */
export const sidesOf = ({ text }: Answer): [string, string] => {
  const at = text.indexOf('=')
  return at < 0 ? [text, ''] : [text.slice(0, at), text.slice(at + 1)]
}

/** What `--map` takes for no value at all, where the field is optional. */
export const ABSENT = 'undefined'

/** A choice as `--map` spells it. */
export const choiceText = (value: unknown): string =>
  typeof value === 'string' && /^[^=]+$/.test(value) ? value : JSON.stringify(value)

const parseJson = (text: string): unknown => {
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}

const objectionTo = (value: unknown, shape: Shape): string | undefined => {
  const [found] = mismatches(withDateTexts(shape), value)
  if (!found) return undefined
  const place = found.keys.join('.')
  if (found.kind === 'missing') return `the value lacks ${place}`
  if (found.kind === 'unknown') return `the type has no field ${place}`
  return `${place || 'the field'} takes ${describe(found.shape)}, not ${show(found.value)}`
}

/** A value that an answer gives, or why it is none of this shape. */
export type Reading = { value: unknown } | { objection: string }

/** Reads JSON. */
export const readJson = (text: string, shape: Shape): Reading => {
  const value = parseJson(text)
  if (value === undefined) {
    return {
      objection: `the value is not JSON. A string needs double quotes: ${JSON.stringify(text)}`,
    }
  }
  const objection = objectionTo(value, shape)
  return objection ? { objection } : { value }
}

/** Reads JSON, or a string without its quotes. */
export const readChoice = (text: string, shape: Shape): Reading => {
  const json = readJson(text, shape)
  if ('value' in json) return json
  if (text && fits(shape, text)) return { value: text }
  return parseJson(text) === undefined ? readJson(JSON.stringify(text || null), shape) : json
}
