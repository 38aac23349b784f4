import { findException, losses, overwrites } from './exceptions'
import { GONE, INTERIM } from './layout'

// Checks of one write: no name moves to a lower place, and the version does not fall.

const whyMoved = (move) => {
  const { entry, from, ledger } = move
  // What has been dropped with an excuse, a stale tab's copy does not bring back.
  const earlier = from >= INTERIM && (entry.dropped || ledger.entries.get(entry.id).dropped)
  return findException(losses, move) ?? earlier
}

export const checkMoves = (watched, tab, before) => {
  for (const [name, from] of before.places) {
    const entry = watched.ledger.entries.get(name)
    const to = watched.stored.places.get(name) ?? GONE
    if (to >= from || entry.removal || entry.isReset) continue
    const exception = whyMoved({ ...watched, tab, entry, from, to, before })
    if (from >= INTERIM) entry.dropped = exception || undefined
    watched.verdict.judge(exception, 'lost', `${name} went from place ${from} to ${to}`)
  }
}

export const checkVersion = (watched, tab, before) => {
  const isAsked = tab.restores || tab.resets !== undefined
  if (!(watched.stored.record?.version < before.record?.version) || isAsked) return
  const exception = findException(overwrites, { ...watched, tab, before })
  watched.verdict.judge(exception, 'version', `the version fell from ${before.record.version}`)
}
