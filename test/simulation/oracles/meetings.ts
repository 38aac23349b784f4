import { isRefused, MAX_AGE, namesOf, notesOf, tagOf } from '../releases'

// What a tab has met in the storage, which may allow it to do what it otherwise must not.

const hasLetGo = (side, { names }) =>
  names.length > 0 && !names.some((name) => side?.names.includes(name))

const differs = (one, other) =>
  notesOf(one?.state).some(({ id, text, marks }) =>
    notesOf(other.state).some(
      (note) => note.id === id && (note.text !== text || note.marks !== marks),
    ),
  )

/** The reasons for which a merge of these two may take one of them whole. */
const reasonsForWhole = (record, interim, { release: { strict }, begun, faults }) => ({
  // A tab sees its own interim record before it has added the base.
  'no base': !interim.base && (!begun.has(interim.time) || faults.size > 0),
  aged: interim.days >= 30,
  'let go': interim.base && [record, interim].some((side) => hasLetGo(side, interim.base)),
  'blind conflict': interim.origin === 'defaults' && differs(record, interim),
  invalid: strict && notesOf(interim.state).some(({ id }) => isRefused(id)),
})

/** The names in a record that this release is to invalidate, if it is out of date. */
export const outdatedIn = (record, { version }, { invalidate }) => {
  const { tag = tagOf(version), time } = record?.stamp ?? {}
  if (tag === tagOf(version) && !(Date.now() - time > MAX_AGE)) return undefined
  return invalidate === 'paths' ? namesOf(record.state.cache) : record.names
}

/** Takes note of what the storage holds at a tab's read, which gave `copy`. */
export const noteMeeting = (tab, { record, source, interims }, copy, setup) => {
  for (const interim of interims) {
    const reasons = reasonsForWhole(record ?? source, interim, tab)
    for (const reason in reasons) if (reasons[reason]) tab.met.add(reason)
  }
  if (copy?.state?.user) tab.users.add(copy.state.user)
  const outdated = outdatedIn(copy, tab.release, setup)
  if (outdated) tab.outdated = new Set([...(tab.outdated ?? []), ...outdated])
}
