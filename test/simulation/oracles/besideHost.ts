import {
  DAMAGED,
  EARLY_READ,
  findException,
  hasReadEarly,
  INVALIDATED,
  LAST_WRITER,
  LOOKED_EMPTY,
  merges,
  NO_SIDE_RECORD,
  overruled,
  RACE,
  RESTORED,
  TOO_LONG,
  UNSURE,
  unsaved,
} from './exceptions'

// The second oracle: whatever the plain host has kept at the end of a history, carryover shows too.
// That goes for a deletion as well. A backup does not count.

const whyUnsaved = (change, world) =>
  Object.keys(unsaved).find((name) => unsaved[name](change, world))

/** Why the merge of any tab that has been open since a change may have left it out. */
const whyUnmerged = (entry, { at }, { world, tabs, ledger }) => {
  const { setup } = world
  const since = tabs.filter(({ goneAt }) => !(goneAt < at))
  if (since.some(({ restores }) => restores)) return RESTORED
  return since.map((tab) => findException(merges, { setup, ledger, tab, entry })).find(Boolean)
}

/** Why the last start may not show an entry that has been stored. */
const whyUnloaded = (entry, { world: { kind, setup }, tabs }) => {
  if (tabs.at(-1).faults.has('long value')) return TOO_LONG
  if (kind.lateBy && !entry.wasInRecord) return NO_SIDE_RECORD
  if (kind.givesNoReason && setup.source && !entry.tab) return UNSURE
}

const whyMissing = (entry, run) => {
  const { world, ledger } = run
  if (entry.placedAt) return entry.dropped ?? whyUnloaded(entry, run)
  const move = { ...world, ledger, entry, tab: entry.tab }
  return (
    whyUnsaved(entry, world) ??
    findException(overruled, move) ??
    entry.dropped ??
    whyUnmerged(entry, entry, run) ??
    (entry.name === entry.id ? undefined : ledger.entries.get(entry.id).dropped)
  )
}

const whyBack = (entry, run) => {
  const { removal } = entry
  const { setup } = run.world
  const hasRival = run.tabs.some(
    (tab) => tab !== removal.tab && !(tab.goneAt < removal.at) && tab.startedAt < removal.savedAt,
  )
  return (
    (removal.savedAt ? undefined : whyUnsaved(removal, run.world)) ??
    whyUnmerged(entry, removal, run) ??
    (hasReadEarly(removal) ? EARLY_READ : undefined) ??
    (removal.tab.faults.has('empty read') ? LOOKED_EMPTY : undefined) ??
    (run.tabs.some(({ outdated }) => outdated?.has(entry.name)) ? INVALIDATED : undefined) ??
    (unsaved[NO_SIDE_RECORD](removal, run.world) ? NO_SIDE_RECORD : undefined) ??
    (removal.wasDamaged ? DAMAGED : undefined) ??
    (removal.isRace ? RACE : undefined) ??
    (hasRival && !setup.sync ? LAST_WRITER : undefined)
  )
}

/** Holds the end of carryover's `run` against the end of the host's. */
export const compareWithHost = (run, host, verdict) => {
  for (const entry of run.ledger.entries.values()) {
    const { name, removal, isReset } = entry
    const [isShown, isKept] = [run, host].map(({ shown }) => shown.includes(name))
    if (entry.isAcknowledged && !entry.placedAt && !removal && !isReset) {
      run.verdict.judge(whyMissing(entry, run), 'lost', `${name} was acknowledged and never stored`)
    }
    if (isKept && !isShown && !removal && !isReset) {
      verdict.judge(whyMissing(entry, run), 'worse', `only the host has kept ${name}`)
    } else if (isShown && !isKept && removal && host.ledger.entries.get(name)?.removal) {
      verdict.judge(whyBack(entry, run), 'back', `only the host has kept ${name} deleted`)
    }
  }
}
