import {
  findException,
  hasRaced,
  LOOKED_EMPTY,
  losses,
  notTakenBack,
  TAKEN_BACK,
  UNCHECKED,
} from './exceptions'
import { GONE, INTERIM, RECORD } from './layout'

// Checks of one write: no name moves to a lower place, and the version does not fall.

/** On async storage a write need not wait for its check, if it is then taken back. */
const owe = ({ setup, debts, verdict }, tab, debt) => {
  if (setup.isAsync) debts.add({ ...debt, tab, isRace: hasRaced(tab, 'record', setup) })
  else verdict.judge(tab.unreadAt && UNCHECKED, debt.check, debt.detail)
}

/** Ends the debts that the storage no longer shows. */
export const settleDebts = ({ debts, verdict }) => {
  for (const debt of debts) {
    if (!debt.isBack()) continue
    debts.delete(debt)
    verdict.judge(TAKEN_BACK)
  }
}

/** Call when all is quiet: each write that was to be taken back must have been. */
export const checkDebts = (watched) => {
  settleDebts(watched)
  for (const debt of watched.debts) {
    const exception = findException(notTakenBack, debt)
    if (debt.entry) debt.entry.dropped = exception
    watched.verdict.judge(exception, debt.check, debt.detail)
  }
  watched.debts.clear()
}

const whyMoved = (move) => {
  const { entry, from, ledger } = move
  // What has been dropped with an excuse, a stale tab's copy does not bring back.
  const earlier = from >= INTERIM && (entry.dropped || ledger.entries.get(entry.id).dropped)
  return findException(losses, move) ?? earlier
}

export const checkMoves = (watched, tab, before) => {
  for (const [name, from] of before.places) {
    const entry = watched.ledger.entries.get(name)
    const placeNow = () => watched.stored.places.get(name) ?? GONE
    const isMeant = () => entry.removal || entry.isReset
    const to = placeNow()
    if (to >= from || isMeant()) continue
    const exception = whyMoved({ ...watched, tab, entry, from, to, before })
    if (from >= INTERIM) entry.dropped = exception || undefined
    const detail = `${name} went from place ${from} to ${to}`
    const isBack = () => placeNow() >= INTERIM || isMeant()
    if (exception || from < RECORD) watched.verdict.judge(exception, 'lost', detail)
    else owe(watched, tab, { check: 'lost', detail, entry, isBack })
  }
}

export const checkVersion = (watched, tab, before) => {
  const isBack = () => !(watched.stored.record?.version < before.record?.version)
  const isAsked = tab.restores || tab.resets !== undefined
  if (isBack() || isAsked) return
  const detail = `the version fell from ${before.record.version}`
  if (tab.faults.has('empty read')) watched.verdict.judge(LOOKED_EMPTY)
  else owe(watched, tab, { check: 'version', detail, isBack })
}
