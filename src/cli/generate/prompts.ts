// The questions, in a terminal.
import { describe } from '../../analysis/shapes/shape'
import { harmless } from '../io/output'
import { FINDING, Stop } from '../io/stop'
import { type Answer, readChoice } from './answers'
import type { Question } from './questions'

/** The other commands, and a run with flags, need not load it. */
const library = () => import('@clack/prompts')

const answered = <T>(reply: T): Exclude<T, symbol> => {
  // The library's one symbol stands for Ctrl-C and Escape.
  if (typeof reply === 'symbol')
    throw new Stop(FINDING, 'cancelled', 'Cancelled. Nothing was written.')
  return reply as Exclude<T, symbol>
}

const typeIn = async (message: string, { answer, shape }: NonNullable<Question['free']>) => {
  const read = (typed = '') => readChoice(typed.trim(), shape)
  const { text } = await library()
  const reply = await text({
    message: harmless(`${message} Type it as JSON.`),
    validate(typed) {
      const reading = read(typed)
      if (!typed?.trim()) return `Type ${describe(shape)}.`
      return 'objection' in reading
        ? harmless(`That does not fit: ${reading.objection}.`)
        : undefined
    },
  })
  const { value } = read(answered(reply)) as { value: unknown }
  return { ...answer, text: answer.text + JSON.stringify(value) }
}

/** The cursor must start somewhere, so it starts on a line that is no answer. */
const NO_ANSWER = -1
const OTHER = -2

/** Asks until there is an answer. Ctrl-C ends the command. */
export const ask = async (store: string, question: Question): Promise<Answer> => {
  const { options, free } = question
  const message = `${store}: ${question.message}`
  if (free && !options.length) return typeIn(message, free)
  const lines = [
    { value: NO_ANSWER, label: '(choose with the arrow keys)' },
    ...options.map(({ label, warning }, value) => ({
      value,
      label: harmless(warning ? `${label} (the names suggest another meaning or unit)` : label),
    })),
    ...(free ? [{ value: OTHER, label: 'Another value' }] : []),
  ]
  const { select } = await library()
  for (;;) {
    const reply = answered(await select({ message: harmless(message), options: lines }))
    if (free && reply === OTHER) return typeIn(message, free)
    const chosen = options[reply]
    if (chosen) return chosen.answer
  }
}
