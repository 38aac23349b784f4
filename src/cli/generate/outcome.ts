// What the command has done, for a reader or as JSON.
import { createTwoFilesPatch } from 'diff'
import type { Finding } from '../checks/findings'
import type { FileChange } from '../editing/workspace'
import { count, print, printJson, shown, tell } from '../io/output'
import { findingsAsJson, printFindings } from '../io/printFindings'
import { asFlag } from './answers'
import type { HandEdit } from './byHand'
import type { Question } from './questions'
import type { OpenQuestion } from './settleAnswers'

/** What was done for one store. */
export interface StoreOutcome {
  store: string
  /** The names of its new steps. */
  steps: string[]
  /** What the developer should know of them. */
  notes: string[]
  warnings: string[]
  /** The snapshot that was recorded. */
  written: string | null
}

/** What a run has done, and what it leaves to the developer. */
export interface Outcome {
  stores: StoreOutcome[]
  questions: OpenQuestion[]
  byHand: HandEdit[]
  /** The file and line of each place that the developer must finish. */
  unfinished: string[]
  /** Those that still stand. */
  findings: Finding[]
  files: string[]
  /** With `--dry-run`. */
  diff?: string
}

/** An outcome in which nothing has happened. */
export const NOTHING: Outcome = {
  stores: [],
  questions: [],
  byHand: [],
  unfinished: [],
  findings: [],
  files: [],
}

/** Whether the developer has nothing left to do. */
export const isDone = ({ questions, byHand, unfinished, findings }: Outcome): boolean =>
  [questions, byHand, unfinished, findings].every((list) => !list.length)

/** The changes as a unified diff. */
export const diffOf = (changes: FileChange[]): string =>
  changes
    .map(({ file, before, after }) => {
      const old = before === undefined ? '/dev/null' : `a/${shown(file)}`
      const patch = createTwoFilesPatch(
        old,
        `b/${shown(file)}`,
        before ?? '',
        after,
        undefined,
        undefined,
        { context: 3 },
      )
      return patch.slice(patch.indexOf('--- '))
    })
    .join('')

/** So many new fields are offered as a rename's target. A flag may name any other. */
const MAX_TARGETS = 8

const flagsFor = ({ options, free }: Question) => {
  const renames = options.filter(({ answer }) => answer.flag === 'rename').slice(0, MAX_TARGETS)
  const others = options.filter(({ answer }) => !['rename', 'open'].includes(answer.flag))
  const removal = others.find(({ answer }) => answer.flag === 'remove')?.answer
  const opening = options.find(({ answer }) => answer.flag === 'open')?.answer
  const pattern = (text: string) => ({ flag: asFlag({ flag: 'rename', text }) })
  return [
    ...renames.map(({ answer, warning }) => ({ flag: asFlag(answer), warning })),
    ...(removal && !renames.length ? [pattern(`${removal.text}=<new path>`)] : []),
    ...(opening ? [pattern(`${opening.text}.<field>=<new path>`)] : []),
    ...others.map(({ answer }) => ({ flag: asFlag(answer) })),
    ...(free ? [{ flag: asFlag({ ...free.answer, text: `${free.answer.text}<JSON>` }) }] : []),
  ] as { flag: string; warning?: string }[]
}

const questionAsJson = (question: OpenQuestion) => {
  const { store, kind, path, message } = question
  const flags = flagsFor(question)
  const warnings = flags.flatMap(({ warning }) => warning ?? [])
  return { store, code: kind, path, message, flags: flags.map(({ flag }) => flag), warnings }
}

const printQuestions = (questions: OpenQuestion[]): void => {
  for (const question of questions) {
    print(`${question.store}: ${question.message}`, 'bold')
    for (const { flag, warning } of flagsFor(question)) {
      print(`  ${flag}`)
      if (warning) print(`    ${warning}`, 'yellow')
    }
    print()
  }
  if (!questions.length) return
  tell(
    `Nothing was written: ${count(questions.length, 'question')} to answer. Run this again with a flag for each, or in a terminal.`,
  )
}

/** A tab in code is no stored text, and would be printed as an escape. */
const printCode = (
  code: string,
  styleOf: (line: string) => Parameters<typeof print>[1] = () => undefined,
) => {
  for (const line of code.trimEnd().split(/\r?\n/))
    print(line.replaceAll('\t', '    '), styleOf(line))
}

const printHandEdit = ({ store, place, reason, instruction, code }: HandEdit): void => {
  print(`${store}: the step was not written, as ${reason}.`, 'red')
  print(`At ${place}: ${instruction}`)
  print()
  printCode(code)
  print()
}

const printStore = ({ store, steps, notes, warnings }: StoreOutcome, isDry: boolean): void => {
  const names = steps.map((name) => `"${name}"`).join(', ')
  const verb = isDry ? 'would add' : 'added'
  if (names) print(`${store}: ${verb} the step${steps.length > 1 ? 's' : ''} ${names}.`, 'green')
  for (const note of notes) print(`${store}: ${note}`)
  for (const warning of warnings) print(`${store}: ${warning}`, 'yellow')
}

const printFiles = ({ diff, files }: Outcome): void => {
  if (diff !== undefined) {
    const colours: Record<string, 'green' | 'red'> = { '+': 'green', '-': 'red' }
    if (diff) printCode(diff, (line) => colours[line.charAt(0)])
    tell('Nothing was written, as this is a dry run.')
  } else if (files.length) {
    print('Changed:')
    for (const file of files) print(`  ${file}`)
  }
}

/** Prints an outcome, with what is left to do at the end. */
export const printOutcome = (outcome: Outcome, isJson?: boolean): void => {
  const { stores, questions, byHand, unfinished, findings, diff } = outcome
  if (isJson) {
    const own = { questions: questions.map(questionAsJson), findings: findingsAsJson(findings) }
    printJson({ ok: isDone(outcome), ...outcome, ...own })
    return
  }
  printQuestions(questions)
  for (const store of stores) printStore(store, diff !== undefined)
  byHand.forEach(printHandEdit)
  printFindings(findings)
  printFiles(outcome)
  for (const place of unfinished)
    print(`Finish the step at ${place}, and then run this again.`, 'red')
  if (findings.length) tell(`${count(findings.length, 'finding')} to fix or accept.`)
}
