// A store's name is its key, which can be any text. Its folder must check out on every system.
import { createHash } from 'node:crypto'

const escaped = (character: string) => `%${character.codePointAt(0)?.toString(16)}`

/** The name that 0.2 gave every folder. A folder that has it keeps it. */
const plainName = (store: string): string => store.replace(/^\.|[^\p{L}\p{N} ._-]/gu, escaped)

/** Devices of Windows, with any extension, and a name that git is nearly always told to ignore. */
const RESERVED = /^(con|prn|aux|nul|(com|lpt)[\d¹²³])\s*(\.|$)|^node_modules$/i
/** Windows drops a last dot or space, and tools take the other endings for files. */
const BAD_ENDING = /[. ]$|\.([cm]?[jt]sx?|md)$/i
/** Most systems allow 255 bytes, and git on Windows as many for a whole path. */
const MAX_BYTES = 100

/** A name that no other store's can be taken for, since it ends with a hash of the store's own. */
const hashedName = (store: string): string => {
  const hash = createHash('sha256').update(store).digest('hex').slice(0, 8)
  const start = [...store.replace(/[^\p{L}\p{N}_-]/gu, '_')].slice(0, 22).join('')
  return `${start}-${hash}`
}

/** Windows and macOS take two names for one if this is the same. */
const folded = (name: string): string => name.normalize().toUpperCase()

/** Whether every system can have a folder of this name, beside the others. */
export const isPortable = (name: string, others: string[]): boolean =>
  !RESERVED.test(name) &&
  !BAD_ENDING.test(name) &&
  Buffer.byteLength(name) <= MAX_BYTES &&
  !others.some((other) => other !== name && folded(other) === folded(name))

/**
 * The name of a store's folder.
 *
 * @param stores The names of all the app's stores.
 * @param folders The folders that are there, as the disk spells them.
 */
export const folderName = (store: string, stores: string[], folders: string[]): string => {
  const [plain, hashed] = [plainName(store), hashedName(store)]
  const existing = [hashed, plain].find((name) => folders.includes(name))
  return existing ?? (isPortable(plain, [...stores.map(plainName), ...folders]) ? plain : hashed)
}

/** What to call a folder that is not portable. */
export const portableName = hashedName
