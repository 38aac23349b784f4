// Backups and interim records are stored as they are, in numbered slots beside the record. One
// index says what each slot holds. A slot is filled before the index names it, so a crash leaves
// at most a slot that nothing refers to; the slots are few and fixed, so a reset finds that too.

/** A number or name. One that begins with a dot is a key of format 1. */
export type Slot = number | string

/** Only letters, digits and `-` are added: some keychains allow no others, and a dot may be a path. */
export const slotKey = (key: string, slot: Slot): string => `${key}-carryover-${slot}`

/** `slotKey`, for a store that reads format 1 too. */
export const sideKey = (key: string, slot: Slot): string =>
  `${slot}`[0] === '.' ? key + slot : slotKey(key, slot)

/** Enough for all that is kept, and for an interim record and its base being written. */
export const SLOTS = /* @__PURE__ */ Array.from({ length: 21 }, (_, i) => i)

/** What the app started on, for work that did not begin on the record. */
export type Origin = 'defaults' | 'newer'

/** An entry of the index of side keys. */
export interface Copy {
  slot: Slot
  /** A `'spare'` is a record that was discarded on purpose, or one whose refused values live on. */
  reason: 'upgrade' | 'spare' | 'set-aside' | 'recovery' | 'interim' | 'import'
  /** When it was made. This also tells interim records apart. */
  time: number
  /** When its age counts from, for one that format 1 made. */
  since?: number
  /** The fingerprint of the record at the last interim save, or of the source of an import. */
  over?: number
  /** Where an interim record keeps the state that it began from. */
  baseSlot?: Slot
  origin?: Origin
  /** With the origin `'newer'`: the version of the record that was read. */
  from?: number
  /** The fingerprint of the last owner who has logged out of an interim record. */
  loggedOut?: number
  /** On how many days an interim record has been saved, and the last of them. */
  days?: number
  day?: number
  /** Whether a lite store made this backup, and so may replace it with the next of its kind. */
  lite?: boolean
}

export const DAY = 864e5

export const today = (): number => Math.floor(Date.now() / DAY)

export const idOf = ({ time, slot }: Copy): string => `${time}-${slot}`

export const isInterim = ({ reason }: Copy): boolean => reason === 'interim'

/** Whether an interim record has been saved on so many days that it is the user's real data. */
export const isAged = ({ days = 0 }: Pick<Copy, 'days'>): boolean => days >= 30

export const slotsOf = (copies: Pick<Copy, 'slot' | 'baseSlot'>[]): Slot[] =>
  copies.flatMap(({ slot, baseSlot }) => (baseSlot === undefined ? [slot] : [slot, baseSlot]))

/** The index as it is stored. With no copies there is none. */
export const indexText = (copies: Copy[]): string | undefined =>
  copies.length ? JSON.stringify({ format: 2, copies }) : undefined
