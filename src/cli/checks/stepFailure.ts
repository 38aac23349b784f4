// Says where a step threw, on what, and whether the command's own made-up strings are to blame.
import { readFileSync } from 'node:fs'
import { smallest } from '../../analysis/harms'
import { FORMATS, MADE_UP_TEXT } from '../../analysis/shapes/leaves'
import { isPlain } from '../../common/data'
import { shown } from '../io/output'
import { isAppFile } from '../loading/modules'
import type { Finding } from './findings'
import { type Batch, type CheckContext, judge } from './runRecords'

interface Frame {
  file: string
  line: number
}

/** The innermost line of the app's own code in a stack. */
const frameOf = (thrown: unknown): Frame | undefined => {
  const stack = `${(thrown as Error | undefined)?.stack}`
  const frames = stack.matchAll(/^\s+at (?:async )?(?:.*? \()?(.+?):(\d+):\d+\)?$/gm)
  const [, file, line] = [...frames].find(([, name = '']) => isAppFile(name)) ?? []
  return file ? { file, line: Number(line) } : undefined
}

const withTexts = (value: unknown, text: string): unknown => {
  if (typeof value === 'string') return MADE_UP_TEXT.test(value) ? text : value
  if (Array.isArray(value)) return value.map((item) => withTexts(item, text))
  if (!isPlain(value)) return value
  return Object.fromEntries(Object.entries(value).map(([key, one]) => [key, withTexts(one, text)]))
}

const holdsMadeUpText = (value: unknown): boolean =>
  typeof value === 'string'
    ? MADE_UP_TEXT.test(value)
    : (Array.isArray(value) || isPlain(value)) && Object.values(value).some(holdsMadeUpText)

const USUAL_TEXTS = [...Object.values(FORMATS), '{}', '[]', '12', '1.2.3', '#aabbcc', 'a:b/c,d_e']
const TAKES_TEXT_APART = /\.(match|exec)\(|JSON\.parse\(|new URL\(/

/** @param fails Whether the step fails with a text in place of each made-up one. */
const isTextToBlame = async (fails: (text: string) => Promise<boolean>, frame?: Frame) => {
  // A step that fails only on an empty string would do so for users too.
  if (!(await fails('word'))) return false
  for (const text of USUAL_TEXTS) if (!(await fails(text))) return true
  const line = frame && readFileSync(frame.file, 'utf8').split('\n')[frame.line - 1]
  return TAKES_TEXT_APART.test(line ?? '')
}

const textFix = (folder: string): string =>
  `The likely cause is a made-up string: the type allows any, and the step expects a certain form. Make the step cope with any string, or add a real record and accept this. To get one, run copy(localStorage.getItem(key)) in the released app's console, and save it as ${shown(folder)}/real.json.`

const withoutNumbers = (text: string) => text.replace(/\d+/g, '')

/** Adds what is known of a step's failure to its finding. */
export const explainFailure = async (
  context: CheckContext,
  batch: Batch,
  { finding, state, thrown }: { finding: Finding; state: unknown; thrown: unknown },
): Promise<void> => {
  const { source } = batch
  const failures = async (next: unknown) =>
    (await judge(context, batch, next)).harms.filter(({ code }) => code === finding.code)
  const message = withoutNumbers(finding.message)
  const failsAlike = async (next: unknown) =>
    (await failures(next)).some((other) => withoutNumbers(other.message) === message)
  finding.state = source.shape ? await smallest(source, state, failsAlike) : state
  if (finding.code !== 'step-failed') return

  const frame = frameOf(thrown)
  const { stepPlaces, place } = context.current.found?.stepCode ?? {}
  const declared = stepPlaces?.get(`${finding.step?.split('/').at(-1)}`) ?? place
  finding.thrownAt = frame ? `${shown(frame.file)}:${frame.line}` : declared
  if (finding.thrownAt) finding.message += ` (${finding.thrownAt})`

  const fails = async (text: string) => (await failures(withTexts(finding.state, text))).length > 0
  if (source.shape && holdsMadeUpText(finding.state) && (await isTextToBlame(fails, frame))) {
    finding.fix = textFix(context.folder.path)
  }
}
