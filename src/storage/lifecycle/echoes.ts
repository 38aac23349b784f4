import { isSameRaw } from '../../common/text'
import type { Raw } from '../host'
import type { Live } from './life'

/** Whether the storage shows what this store has put there itself. */
export const isEcho = ({ echoes = [] }: Live, raw: Raw, last: Raw): boolean =>
  [last, ...echoes].some((own) => isSameRaw(raw, own))

const MAX_ECHOES = 8

/** Only a store that would merge what it reads needs to know its own earlier writes. */
export const withEcho = ({ echoes = [] }: Live, ...raws: Raw[]): Raw[] =>
  [...echoes, ...raws].slice(-MAX_ECHOES)
