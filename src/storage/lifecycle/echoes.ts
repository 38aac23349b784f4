import { fingerprint, isSameRaw } from '../../common/text'
import type { Raw } from '../host'
import type { Live } from './life'

// A store that would merge what it reads must know its own earlier writes, which a slow storage may
// still show. It keeps the latest few. Where the storage lags, it keeps fingerprints of many more.

const MAX_WHOLE = 8
const MAX_ECHOES = 4000

const isPrint = (echo: Raw): boolean => typeof echo === 'number'

const printOf = (raw: Raw): Raw => {
  try {
    return isPrint(raw) ? raw : fingerprint(raw)
  } catch {
    // An empty key has no text, and nor has all that a storage of objects can hold.
    return raw
  }
}

/** Whether the storage shows what this store has put there itself. */
export const isEcho = ({ echoes = [] }: Live, raw: Raw, last: Raw): boolean =>
  [last, ...echoes].some((own) => isSameRaw(raw, own)) ||
  (echoes.some(isPrint) && echoes.includes(printOf(raw)))

export const withEcho = ({ echoes = [], isLagging }: Live, ...raws: Raw[]): Raw[] => {
  const all = [...echoes, ...raws]
  const older = isLagging ? all.slice(-MAX_ECHOES, -MAX_WHOLE) : []
  return [...older.map(printOf), ...all.slice(-MAX_WHOLE)]
}
