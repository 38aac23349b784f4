import { namesIn, namesOf } from '../releases'
import { findException, hasRaced, returns } from './exceptions'

// Nothing survives a `reset()` that has reported no error.

/** None of these names has been reset. */
export const checkReturns = (watched, names) => {
  for (const entry of names.map((name) => watched.ledger.entries.get(name))) {
    if (!entry.erased) continue
    const isInCopy = !watched.stored.record?.names.includes(entry.name)
    const facts = {
      ...watched,
      tab: entry.erased.by,
      ...entry.erased,
      ...entry.savedAgain,
      isInCopy,
    }
    watched.verdict.judge(findException(returns, facts), 'reset', `${entry.name} is back`)
    entry.erased = undefined
  }
}

/** Call when all is quiet. A source that other stores may need stays. */
export const checkLeftovers = (watched) => {
  const { data, sourceKey, setup } = watched
  const left = [...data].filter(([key]) => key !== sourceKey || setup.source !== 'pick')
  checkReturns(watched, namesIn(left.join()))
}

/** Takes note of a write of `text` over `old`. Says whether it is a part of the tab's own reset. */
export const noteResetWrite = ({ ledger, tabs, setup, sideKey }, tab, key, text, old) => {
  const entriesIn = (value) => namesIn(value).map((name) => ledger.entries.get(name))
  const isWiping = tab.resets && (text === undefined || key === sideKey('imported'))
  // What a reset removes is meant to go, also if another tab is just storing it.
  const isRacing = tabs.some((other) => other !== tab && other.resets && !other.gone)
  for (const entry of entriesIn(isWiping ? old : isRacing ? text : '')) entry.isReset = true
  for (const entry of entriesIn(text)) {
    if (entry.isReset && entry.resetBy !== tab) {
      entry.savedAgain ??= { tab, isRace: hasRaced(tab, 'record', setup) }
    }
  }
  return isWiping
}

/** Call before `reset()`. Gives what to call with its report. */
export const beginReset = (watched, tab) => {
  const { ledger, setup, tabs } = watched
  // What another tab has yet to save counts as coming after the reset, unless it has `sync`.
  const ended = [...ledger.entries.values()].filter(
    (entry) => entry.placedAt || entry.tab === tab || setup.sync,
  )
  for (const entry of ended) {
    Object.assign(entry, { isReset: true, resetBy: tab, savedAgain: undefined, erased: undefined })
  }
  ledger.wasReset(tab)
  for (const other of tabs) other.hasMissedReset ||= other !== tab
  tab.resets = (tab.resets ?? 0) + 1
  tab.sawRecordAt ??= ledger.tick()
  return ({ error }) => {
    // A reset that has stopped waiting goes on removing.
    if (error?.code !== 'timeout') tab.resets--
    if (error) return
    const erased = { by: tab, isBlind: tab.isResetBlind, endedAt: ledger.tick() }
    for (const entry of ended) entry.erased = erased
    if (!setup.sync) checkReturns(watched, namesOf(tab.app.state()))
  }
}
