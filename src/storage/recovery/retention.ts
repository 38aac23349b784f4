import { type Copy, DAY, isInterim } from '../../common/sideKeys'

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
    const ranked = living.filter(({ reason }) => reason === copy.reason)
    // The first upgrade backup is the one that a hotfix must not displace.
    if (copy.reason === 'upgrade') ranked.unshift(...ranked.splice(-1))
    return ranked.indexOf(copy) < (KEPT[copy.reason]?.[0] ?? 0)
  })
}
