import { namesIn, namesOf } from '../releases'
import { DAMAGED, hasRaced, RACE } from './exceptions'
import { createLayout, INTERIM, RECORD } from './layout'
import { noteMeeting } from './meetings'
import { checkMoves, checkVersion } from './moves'
import { beginReset, checkLeftovers, checkReturns, noteResetWrite } from './resets'
import { checkAccounts, checkStart, checkSteps, checkTotal } from './states'

// The first oracle. It sees what the user does, what the app shows and reports, and every storage
// call. It notes the circumstances on each tab and each entry of the ledger, for the exceptions.

const isSaved = (report) =>
  report && report.saving !== 'off' && report.error?.code !== 'write-failed'

/** Takes note of where each name is now. */
const notePlaces = ({ stored, ledger }, before, tab?) => {
  for (const [name, place] of stored.places) {
    const entry = ledger.entries.get(name)
    entry.wasInRecord ||= place === RECORD
    if (place >= INTERIM && place !== before.places.get(name)) {
      Object.assign(entry, { placedBy: tab, placedAt: ledger.tick() })
    }
  }
}

/** A change is saved once its tab has written a state that has it. */
const noteSaved = ({ ledger }, tab, { names, state }) => {
  tab.isLoggingOut = false
  tab.base = JSON.stringify(names) === JSON.stringify(namesOf(tab.app?.state())) ? undefined : state
  for (const change of tab.unsaved) {
    const entry = ledger.entries.get(change.name)
    const isRemoval = entry !== change
    // A write may lack a name because it began before that was added.
    if (isRemoval && entry.tab === tab && !entry.savedAt) continue
    if (names.includes(change.name) !== isRemoval) change.savedAt = ledger.tick()
  }
  tab.unsaved = tab.unsaved.filter(({ savedAt }) => !savedAt)
}

/** A save of a logout, or of another account, ends all that is stored and that it does not hold. */
const noteLogout = ({ stored, ledger }, tab, before) => {
  const owners = [(before.record ?? before.source)?.state?.user, tab.base?.user]
  const hasLeft = owners.some((user) => user && user !== stored.record?.state?.user)
  if (!hasLeft && before.interims.every(({ loggedOut }) => loggedOut === undefined)) return
  for (const name of before.places.keys()) {
    if (!stored.record?.names.includes(name)) ledger.entries.get(name).endedBy = tab
  }
}

const noteRaces = ({ ledger, setup, tabs }, tab, keys, text) => {
  for (const other of tabs) if (other !== tab) other.rivalWrites[keys] = Date.now()
  if (!hasRaced(tab, keys, setup)) return
  for (const entry of namesIn(text).map((name) => ledger.entries.get(name))) {
    if (keys === 'record' && entry.removal) entry.removal.isRace = true
    // Another tab may just have taken this slot off the list.
    if (keys === 'side' && !entry.placedAt) entry.dropped = RACE
  }
}

const wrote = (watched, tab, key, text, old) => {
  const { stored: before, ledger } = watched
  const isRecord = key === watched.key
  const isWiping = noteResetWrite(watched, tab, key, text, old)
  if (!isRecord && tab.faults.has('empty read')) {
    for (const name of namesIn(old)) ledger.entries.get(name).lostCopy = true
  }
  watched.stored = watched.survey()
  if (isRecord) noteLogout(watched, tab, before)
  if (!isWiping) checkMoves(watched, tab, before)
  notePlaces(watched, before, tab)
  for (const { time } of watched.stored.interims) {
    if (before.interims.every((interim) => interim.time !== time)) tab.begun.add(time)
  }
  noteRaces(watched, tab, isRecord ? 'record' : 'side', text)

  const copy = watched.parse(text)
  if (!copy?.state) return
  checkAccounts(watched, copy.state)
  const isInterim = watched.stored.interims.some(({ slot }) => watched.sideKey(slot) === key)
  if (isRecord || isInterim) noteSaved(watched, tab, copy)
  if (!isRecord) return
  checkVersion(watched, tab, before)
  for (const other of watched.tabs) other.hasMissedNewer = other !== tab && tab.hasOwnVersion
  tab.hasOwnVersion = true
  tab.sawRecordAt ??= ledger.tick()
  checkSteps(watched, copy.state, copy.version)
}

/** What the disk tells of. */
const observerOf = (watched) => ({
  wrote: (...write) => wrote(watched, ...write),
  read(tab, key, text, { isStale }) {
    if (key === watched.key) {
      tab.hasReadStale ||= isStale
      tab.hasMissedNewer = false
      tab.hasOwnVersion ||= watched.parse(text)?.version >= tab.release.version
      if (text) tab.sawRecordAt ??= watched.ledger.tick()
    }
    const copy = key === watched.sideKey('index') ? undefined : watched.parse(text)
    noteMeeting(watched, tab, copy)
  },
  struck(tab, fault) {
    tab.faults.add(fault)
    for (const change of tab.unsaved) change.faults.add(fault)
    if (/failed read|slow read|long value/.test(fault)) tab.unreadAt = watched.ledger.tick()
    if (tab.resets && /read|long/.test(fault)) tab.isResetBlind = true
  },
})

/** What happens in a tab. */
const tabEventsOf = (watched, { entries, tick } = watched.ledger) => ({
  started(tab) {
    watched.tabs.push(tab)
    const sets = { faults: new Set(), begun: new Set() }
    Object.assign(tab, sets, { startedAt: tick(), rivalWrites: {}, unsaved: [] })
  },
  editing(tab) {
    if (!tab.isLoggingOut) return
    for (const name of watched.stored.places.keys()) entries.get(name).isBehindUnsavedLogout = true
  },
  /** A logout that fails to be saved still ends the copies, at the next save. */
  loggingOut(tab) {
    for (const [name, place] of watched.stored.places) {
      if (place < RECORD && tab.app.state().user) entries.get(name).endedBy = tab
    }
  },
  reported(tab, report) {
    for (const change of tab.unsaved) change.reports.push(report)
  },
  /** Gives what to call with the report of `flush()`. */
  flushing(tab) {
    const due = [...tab.unsaved]
    return (report) => {
      if (isSaved(report)) for (const change of due) change.isAcknowledged = true
    }
  },
  resetting: (tab) => beginReset(watched, tab),
})

export const createModel = (world, data, ledger, verdict) => {
  const layout = createLayout(world, data)
  const records = { data, ledger, verdict, tabs: [], stored: layout.survey() }
  const watched = { ...world, ...layout, ...records }
  /** For a change to the storage that no tab has made. */
  const look = () => {
    const before = watched.stored
    watched.stored = layout.survey()
    notePlaces(watched, before)
  }
  return {
    ...observerOf(watched),
    ...tabEventsOf(watched),
    look,
    damaged() {
      for (const tab of watched.tabs) tab.wasOpenAtDamage = true
      for (const { removal } of ledger.entries.values()) {
        if (removal?.savedAt) removal.wasDamaged = true
      }
      for (const name of watched.stored.record?.names ?? []) {
        Object.assign(ledger.entries.get(name), { dropped: DAMAGED, wasDamaged: true })
      }
      look()
    },
    checkShown({ app }) {
      checkAccounts(watched, app.state())
      checkTotal(watched, app.state())
    },
    checkQuiet() {
      checkLeftovers(watched)
    },
    checkStart(release, state) {
      checkReturns(watched, namesOf(state))
      checkStart(watched, release, state)
    },
  }
}
