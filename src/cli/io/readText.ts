import { createReadStream, readFileSync } from 'node:fs'
import { stat } from 'node:fs/promises'
import { type ParseError, parse, printParseErrorCode } from 'jsonc-parser'
import { MAX_LENGTH } from '../../common/text'
import { FINDING, MISUSE, reasonOf, Stop } from './stop'

const tooLarge = (name: string) =>
  new Stop(FINDING, 'too-large', `${name} is too large: no store loads a record over 128 MB.`)

/** UTF-16 needs two bytes for each character that a store counts. */
const MAX_BYTES = 2 * MAX_LENGTH + 2

const readBytes = async (file: string, name: string): Promise<Buffer> => {
  const chunks: Buffer[] = []
  let size = 0
  try {
    if (file !== '-' && (await stat(file)).size > MAX_BYTES) throw tooLarge(name)
    for await (const chunk of file === '-' ? process.stdin : createReadStream(file)) {
      size += chunk.length
      if (size > MAX_BYTES) throw tooLarge(name)
      chunks.push(chunk)
    }
  } catch (thrown) {
    if (thrown instanceof Stop) throw thrown
    throw new Stop(MISUSE, 'file', `${name} could not be read: ${reasonOf(thrown)}.`)
  }
  return Buffer.concat(chunks)
}

/** JSON starts with an ASCII character, so UTF-16 shows even with no byte-order mark. */
const encodingOf = ([first, second]: Buffer): string => {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le'
  return (first === 0xfe && second === 0xff) || (first === 0 && second) ? 'utf-16be' : 'utf-8'
}

/** A file's text, in UTF-8 or UTF-16. `-` is standard input. */
export const readText = async (file: string, name: string): Promise<string> => {
  const bytes = await readBytes(file, name)
  if (['fffe0000', '0000feff'].includes(bytes.toString('hex', 0, 4))) {
    throw new Stop(FINDING, 'corrupt', `${name} is in UTF-32. Save it as UTF-8.`)
  }
  const encoding = encodingOf(bytes)
  let text: string
  try {
    // With `stream`, half a character at the end is left for the parser to report as cut off.
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes, { stream: true })
  } catch {
    const [sound = ''] = new TextDecoder(encoding).decode(bytes).split('\uFFFD', 1)
    const line = sound.split('\n').length
    const message = `${name} is not valid ${encoding.toUpperCase()} on line ${line}, and its encoding cannot be told. Save it as UTF-8.`
    throw new Stop(FINDING, 'ambiguous', message)
  }
  if (text.length > MAX_LENGTH) throw tooLarge(name)
  return text
}

/** A file of JSON with comments and trailing commas, such as a tsconfig. */
export const readJsonc = (file: string): object => {
  const bytes = readFileSync(file)
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes)
  const errors: ParseError[] = []
  const value = parse(text, errors, { allowTrailingComma: true, allowEmptyContent: true })
  const [first] = errors
  if (!first) return value ?? {}
  const line = text.slice(0, first.offset).split('\n').length
  throw new SyntaxError(`${printParseErrorCode(first.error)} on line ${line}`)
}
