import { COMPATIBLE, DAY, isRefused } from '../releases'
import { BACKUP, INTERIM, RECORD } from './layout'

// All that the oracles excuse. A name begins with the rule that it bears on, or with "Host" where
// carryover does as the host does.

/** The name of the first exception that applies. */
export const findException = (exceptions, facts) =>
  Object.keys(exceptions).find((name) => exceptions[name](facts))

/** Whether the tab's release may save over this record, as far as the entry is concerned. */
const knows = ({ setup, tab: { release }, entry }, { version }) =>
  version <= release.version ||
  (setup.chain && version === COMPATIBLE && release.version === 2 && entry.field !== 'extra')

export const LOOKED_EMPTY = 'Host: a write while the storage looks empty'
export const LAST_WRITER = 'Host: with no `sync`, the last tab to save wins'
export const SAVED_AGAIN = 'Host: a tab with no `sync` saves again after a reset'
export const EARLY_READ = 'H2: after `retry()` or `reset()`, a read comes before a late write shows'
export const RACE = 'K6: two tabs write within one round trip of async storage'
export const DAMAGED = 'K3: the record is cut off, and set aside'
export const NO_SIDE_RECORD = 'H2: a storage that shows writes late cannot keep a side record'
export const UNSURE =
  'F3: a key that fails with no reason is taken for empty only at the first save'
export const TOO_LONG = 'K2: the storage refuses to read the record, which stays'
export const UNCHECKED = 'K6: a check that cannot be read does not stop a save'
export const UNANNOUNCED =
  'K6: on async storage, only the save that upgrades the record is announced'
export const INVALIDATED = 'F1: `invalidate` resets what it covers'
export const RESTORED = 'K7: `restore` replaces the state'

/** Whether this tab has met the entry in one history and not in another, with that reason to choose. */
const isDisputed =
  (reason) =>
  ({ tab, entry }) =>
    entry.disputes.some((dispute) => dispute.tab === tab && dispute.reason === reason)

/** Why a join may leave out one side's change. Each is given the `tab` that joins, and the `entry`. */
export const merges = {
  'M4: the sides are of two accounts, or one has logged out': isDisputed('owner'),
  'M2: the sides overlap, and one is used whole': (move) =>
    !move.setup.reconcile && isDisputed('conflict')(move),
  "M3: with `reconcile: 'merge'`, a text gives way to another": (move) =>
    move.setup.reconcile === 'merge' &&
    move.entry.name !== move.entry.id &&
    isDisputed('conflict')(move),
  'M3: both sides changed one note': ({ ledger, entry }) => ledger.isContested(entry),
  'M3: an interim record with no base wins or loses whole': isDisputed('no base'),
  "M3: the app's `reconcile` decides": ({ setup, entry }) =>
    setup.reconcile === 'own' &&
    (entry.name !== entry.id || entry.removal || entry.field === 'extra'),
  'M1: the schema refuses the join, or a part of the interim record': (move) =>
    move.setup.schema &&
    (isDisputed('invalid')(move) || (move.tab.release.strict && isRefused(move.entry.id))),
  'K4: an interim record of 30 days takes the key': isDisputed('aged'),
}

/** Why an `entry` may go with no backup, stored or not. */
export const overruled = {
  [INVALIDATED]: ({ tab, entry }) => tab.outdated?.has(entry.name),
  'F4: of two changes to one note in two tabs, one is kept': ({ ledger, entry }) =>
    entry.name !== entry.id && ledger.isContested(entry),
  "M4: another tab's logout wins over a change that it had not seen": ({ setup, ledger, entry }) =>
    setup.sync && ledger.isLoggedOut(entry),
  'M4: a logout or another account ends every copy': ({ tab, entry }) => entry.endedBy === tab,
  'K10: a tab with `sync` drops what it did before the news of a reset': ({
    setup,
    ledger,
    entry,
  }) => setup.sync && ledger.followsReset(entry, setup.newsDelay + 3),
}

export const hasReadEarly = ({ tab }) =>
  tab.hasReadStale && (tab.retries ?? tab.resets) !== undefined

/** Whether the record is newer than the tab, and has come by a save that was no upgrade to its own tab. */
const isUnannounced = ({ setup, tab, before }) =>
  setup.isAsync && !setup.sync && before.record?.version > tab.release.version && tab.hasMissedNewer

const withBackup = (isAllowed) => (move) =>
  move.from >= INTERIM &&
  (move.to >= BACKUP || !move.hasSideKeys || move.tab.faults.has('full')) &&
  isAllowed(move)

/** Whether another tab wrote the `'record'`, or a `'side'` key, too lately for this one to know. */
export const hasRaced = (tab, keys, setup) =>
  setup.isAsync &&
  tab.rivalWrites[keys] > Date.now() - setup.newsDelay - (tab.faults.has('slow read') ? 450 : 4)

/**
 * Why a write may move a name to a lower place. Each is given the `entry`, the writing `tab`, the
 * name's place `from` and `to`, and the storage `before`.
 */
export const losses = {
  ...overruled,
  'F1: `invalidate` removes the backups': ({ tab, from }) => from === BACKUP && tab.outdated,
  [RESTORED]: ({ tab, to, hasSideKeys }) => tab.restores && (to >= BACKUP || !hasSideKeys),
  ...Object.fromEntries(Object.entries(merges).map(([name, test]) => [name, withBackup(test)])),

  'V3: a refused value goes with what holds it, or after 30 days': ({ setup, tabs, entry }) =>
    setup.schema &&
    isRefused(entry.id) &&
    tabs.some(
      ({ release, hasEmptied, strictSince }) =>
        release.strict && (hasEmptied || Date.now() - strictSince > 30 * DAY),
    ),

  'K7: a backup expires, or three newer ones displace it': ({ from, before, entry }) => {
    const own = before.backups.find(({ names }) => names.includes(entry.name))
    if (from !== BACKUP || !own) return false
    const newer = before.backups.filter(({ time }) => time >= own.time)
    // The third newer one is being added.
    return newer.length > 2 || Date.now() - own.time > 90 * DAY
  },
  'H4: a backup gives way to live data': ({ tab, from }) =>
    from === BACKUP && tab.faults.has('full'),

  [LAST_WRITER]: (move) => {
    const { setup, from, before, entry, tab } = move
    const isUnseen = entry.placedBy !== tab && entry.placedAt > tab.sawRecordAt
    return from === RECORD && !setup.sync && before.record && isUnseen && knows(move, before.record)
  },
  'Host: on async storage or with no side keys, an open tab saves over a cut-off record': (move) =>
    (move.setup.isAsync || !move.hasSideKeys) &&
    move.from === BACKUP &&
    move.tab.wasOpenAtDamage &&
    move.before.record &&
    !move.before.record.state,
  [RACE]: ({ tab, setup, from }) => hasRaced(tab, from < RECORD ? 'side' : 'record', setup),
  'Host: the later of two first visits is saved, though the backup of the other has failed': (
    move,
  ) => move.from === RECORD && move.tab.faults.has('failed write') && isDisputed('conflict')(move),
  [UNANNOUNCED]: (move) => move.from === RECORD && isUnannounced(move),
  [EARLY_READ]: hasReadEarly,
  [NO_SIDE_RECORD]: ({ kind, from }) => kind.lateBy && from < RECORD,
  [SAVED_AGAIN]: ({ setup, tab, entry, from }) =>
    from === RECORD &&
    setup.isAsync &&
    !setup.sync &&
    entry.placedBy !== tab &&
    entry.placedBy?.hasMissedReset,
  [UNCHECKED]: ({ tab, entry, from }) =>
    from >= INTERIM && entry.placedBy !== tab && tab.unreadAt > entry.placedAt,

  // If such a write took the slot of a copy, the loss may show only later.
  [LOOKED_EMPTY]: ({ tab, entry, from }) =>
    (from < RECORD && entry.lostCopy) || tab.faults.has('empty read'),
}

/** Why a `tab` may write over a record of a higher version. */
export const overwrites = {
  [LOOKED_EMPTY]: ({ tab }) => tab.faults.has('empty read'),
  [RACE]: ({ tab, setup }) => hasRaced(tab, 'record', setup),
  [UNCHECKED]: ({ tab }) => tab.unreadAt,
  [UNANNOUNCED]: isUnannounced,
}

/** Why `tab` may store a name that a reset `by` some tab has removed. */
export const returns = {
  [SAVED_AGAIN]: ({ setup, tab, by, endedAt }) =>
    !setup.sync && tab !== by && tab.startedAt < endedAt,
  [NO_SIDE_RECORD]: ({ kind, isInCopy }) => kind.lateBy && isInCopy,
  'K10: a tab with `sync` saves after a reset, and closes or meets a fault before the news': ({
    setup,
    tab,
    by,
  }) => setup.sync && tab !== by && (tab.gone || tab.faults.size > 0),
  [RACE]: ({ setup, isRace }) => setup.isAsync && isRace,
  [EARLY_READ]: hasReadEarly,
  'Host: a debounced write lands after the removal': ({ kind }) => kind.debounces,
  'K10: a reset cannot read a key that no index lists': ({ isBlind }) => isBlind,
  [LOOKED_EMPTY]: ({ tab }) => tab.faults.has('empty read'),
}

/** Why the note `id` may have other `marks` than its version's. Only `migrate` reads newer records. */
export const wrongSteps = {
  'K5: a step runs again on a note that an older release read and changed': ({
    setup,
    ledger,
    entry,
  }) => !setup.chain && ledger.isEdited(entry.id),
  'K3: the newer record is cut off, and only what an older release read of it is left': ({
    setup,
    entry,
  }) => !setup.chain && entry.wasDamaged,
  [LOOKED_EMPTY]: ({ setup, tabs }) =>
    !setup.chain && tabs.some(({ faults }) => faults.has('empty read')),
  'K7: `restore` of what an older release read from a newer record': ({ setup, tabs }) =>
    !setup.chain && tabs.some(({ restores }) => restores),
  [SAVED_AGAIN]: ({ setup, entry }) => !setup.chain && entry.isReset,
  'K4: work on a newer record is merged as it was read, since a step fails on it': ({
    setup,
    tabs,
    marks,
  }) =>
    !setup.chain &&
    new Set(marks).size === marks.length &&
    tabs.some(({ release }) => release.broken),
}

/** Why a state may hold the `entries` of two accounts. */
export const mixes = {
  'V3: a logout that is never saved on its own leaves refused values in the record': ({
    setup,
    entries,
  }) =>
    setup.schema &&
    entries.some(({ id, isBehindUnsavedLogout }) => isRefused(id) && isBehindUnsavedLogout),
}

/** Why the total may not be that of the list. */
export const wrongTotals = {
  'V3: a schema has refused a note that the total counts': ({ setup, tabs, ledger }) =>
    setup.schema &&
    tabs.some(({ release }) => release.strict) &&
    [...ledger.entries.values()].some(({ id, field }) => field === 'notes' && isRefused(id)),
}

const wasReported = ({ reports }, test) => reports.some((report) => report && test(report))

/** Why a `change` may never reach the record or an interim record, although the host has kept it. */
export const unsaved = {
  'K1: stored values win over a change made during a load': (change) => change.isDuringLoad,
  'K12: saving is off, to protect a record': (change, { hasSideKeys }) =>
    !hasSideKeys && wasReported(change, ({ saving }) => saving === 'off'),
  [NO_SIDE_RECORD]: (change, { kind }) =>
    kind.lateBy && wasReported(change, ({ saving }) => saving !== 'record'),
  'K8: a fault meets the save, and is reported': (change) =>
    change.faults.size > 0 &&
    wasReported(change, ({ saving, error }) => saving === 'off' || error?.code === 'write-failed'),
  [EARLY_READ]: hasReadEarly,
  'K9: the tab crashes before the save': ({ faults }) => faults.has('crash'),
  'H1: the tab closes while `saveEvery` waits': ({ tab, time }, { setup }) =>
    setup.saveEvery && tab.closedAt - time <= 100,
  "Host: the tab closes before Redux's timer": ({ tab, time }, { setup }) =>
    setup.host === 'redux' && tab.closedAt === time,
  'K6: the tab closes while a save reads first': ({ tab, time, faults }, { setup }) =>
    setup.isAsync && (tab.closedAt - time <= 30 || faults.has('slow read')),
}

export const EXCEPTIONS = [
  ...Object.keys({ ...losses, ...wrongTotals, ...returns, ...unsaved, ...wrongSteps, ...mixes }),
  DAMAGED,
  TOO_LONG,
  UNSURE,
]
