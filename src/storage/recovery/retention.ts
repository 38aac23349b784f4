import type { Slot } from '../disk/disk'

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
  /** Whether it holds nothing but defaults, and so displaces no other. */
  blank?: boolean
  /** The fingerprint of the record at the last interim save, or of the source of an import. */
  over?: number
  /** Where an interim record keeps the state that it began from. */
  baseSlot?: Slot
  origin?: Origin
  /** Whether an interim record has been saved as nothing but defaults, as after a logout. */
  cleared?: boolean
  /** On how many days an interim record has been saved, and the last of them. */
  days?: number
  day?: number
  /** The `time` of the interim record that this one was, if none of it was merged. */
  lost?: number
}

export const DAY = 864e5

/** How many of each kind are kept, and for how many days. */
const KEPT: Record<Copy['reason'], [count: number, days?: number]> = {
  upgrade: [2, 30],
  spare: [2, 90],
  'set-aside': [3, 90],
  recovery: [3, 90],
  interim: [4],
  import: [1],
}

export const isBackup = ({ reason }: Pick<Copy, 'reason'>): boolean => !!KEPT[reason]?.[1]

export const isExpendable = ({ reason }: Pick<Copy, 'reason'>): boolean =>
  reason === 'upgrade' || reason === 'spare'

export const idOf = ({ time, slot }: Copy): string => `${time}-${slot}`

export const isInterim = ({ reason }: Copy): boolean => reason === 'interim'

export const isExpired = ({ reason, time, since = time }: Copy): boolean =>
  Date.now() - since > (KEPT[reason]?.[1] as number) * DAY

/** Which of these copies, newest first, are kept. */
export const retain = (copies: Copy[]): Copy[] => {
  const surplus = copies.filter(isInterim).slice(KEPT.interim[0])
  const living = copies
    .map(
      (copy): Copy =>
        surplus.includes(copy) ? { slot: copy.slot, reason: 'recovery', time: Date.now() } : copy,
    )
    .filter((copy) => !isExpired(copy))
  return living.filter((copy) => {
    const kin = living.filter(({ reason }) => reason === copy.reason)
    const ranked = kin.filter(({ blank }) => !blank)
    // The first upgrade backup is the one that a hotfix must not displace.
    if (copy.reason === 'upgrade') ranked.unshift(...ranked.splice(-1))
    ranked.push(...kin.filter(({ blank }) => blank))
    return ranked.indexOf(copy) < (KEPT[copy.reason]?.[0] ?? 0)
  })
}
