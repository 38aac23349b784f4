import { BACKUP, INTERIM, RECORD } from './layout'
import { COMPATIBLE } from './releases'

// The documented limits: the only reasons for which a write may move a note to a lower place.
// Each is given the `note`, the writing `tab`, the note's place `from` and `to`, and the storage
// `before` and `after`.

/** Whether the tab's release may save over this record, as far as the note is concerned. */
const knows = ({ setup, tab: { release }, note }, { version }) =>
  version <= release.version ||
  (setup.chain && version === COMPATIBLE && release.version === 2 && note.field !== 'extra')

/** Whether another tab has stored the note since this one loaded. */
const isUnseen = ({ note, tab }, since) => note.placedBy !== tab && note.placedAt > since

export const LOOKED_EMPTY = 'write while the storage looks empty'
export const READ_NEWER = 'step runs again on newer data that an older release has read'
export const GAVE_WAY = 'unsaved change gives way to a load'

export const losses = {
  'last writer wins, on the record': (move) =>
    move.from === RECORD &&
    !move.setup.sync &&
    move.before.record &&
    isUnseen(move, move.tab.sawRecordAt) &&
    knows(move, move.before.record),

  'last writer wins, on the interim record': (move) =>
    move.from === INTERIM &&
    !move.setup.sync &&
    move.after.interim?.time === move.before.interim.time &&
    isUnseen(move, move.tab.startedAt) &&
    knows(move, move.before.interim),

  'interim record becomes a backup': ({ from, to }) => from === INTERIM && to === BACKUP,

  '30-day swap': ({ tab, from, to }) => from === RECORD && to >= BACKUP && tab.sawAgedInterim,

  invalidation: ({ tab, note }) => tab.outdated?.has(note.name),

  'invalidation removes the backups': ({ tab, from }) => from === BACKUP && tab.outdated,

  'backups are bounded': ({ from, before: { backups }, note }) => {
    const own = backups.find(({ notes }) => notes?.includes(note.name))
    // The third newer one is being added.
    return from === BACKUP && own && backups.filter(({ time }) => time >= own.time).length > 2
  },

  // `deceived` has the keys that were hidden from the tab when it last read them. If such a
  // write took a damaged record's backup, the loss shows only when that record is replaced.
  [LOOKED_EMPTY]: ({ tab, writtenKey, note, from }) =>
    (from === BACKUP && note.lostCopy) ||
    tab.deceived.has(writtenKey) ||
    [...tab.deceived].some((key) => key.includes('.carryover.') === from < RECORD),
}

/** The only reasons for which `tab` may store a note that a reset `by` some tab has removed. */
export const returns = {
  'tab without sync saves again after a reset': ({ setup, tab, by, endedAt }) =>
    !setup.sync && tab !== by && tab.startedAt < endedAt,

  // Seven slots and the index. That is how a storage that takes no other key behaves.
  'reset can neither remove nor read any key beside the record': ({ unread }) => unread >= 8,

  // The marker that stops an import was hidden, or a copy that the reset could not remove.
  [LOOKED_EMPTY]: ({ tab, isBlind }) =>
    isBlind || [...tab.deceived].some((key) => key.endsWith('.reset')),
}

export const LIMITS = [...Object.keys({ ...losses, ...returns }), GAVE_WAY, READ_NEWER]
