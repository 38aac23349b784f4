import { isRefused, MAX_AGE, namesOf, notesOf, tagOf } from '../releases'

// Where a tab meets two histories, one may lose. This says why, and which names that can cost.

const textOf = (note) => note && `${note.id}${note.text}`

const listOf = (state) => (state.notes ?? []).map(textOf)

const onlyAdds = (side, base) => `${side.filter((note) => base.includes(note))}` === `${base}`

/** The values of a state that are changed one at a time: its texts, and its notes. */
const valuesOf = ({ user = '', query = '', ...state }) =>
  new Map([
    ['user', user],
    ['query', query],
    ...notesOf(state).map((note) => [note.id, textOf(note)]),
  ])

/** Rule M2, for this app's state. */
const overlap = (...states) => {
  const [ours, theirs, base] = states.map(valuesOf)
  const isClash = (key) => new Set([ours, theirs, base].map((side) => side.get(key))).size === 3
  const [ourTotal, theirTotal, total] = states.map((state) => state.total ?? 0)
  const [ourList, theirList, list] = states.map(listOf)
  const lists = [ourList, theirList]
  return (
    [...ours.keys(), ...theirs.keys()].some(isClash) ||
    (ourTotal !== total && theirTotal !== total) ||
    (lists.every((side) => `${side}` !== `${list}`) && !lists.every((side) => onlyAdds(side, list)))
  )
}

/** Rule M4: two accounts, a logout, or a guest who has never seen the account's data. */
const crossesAccounts = ({ user }, { state, base, origin, loggedOut }) =>
  loggedOut !== undefined ||
  (base?.state?.user && !(user && state.user)) ||
  (user && user !== state.user && (state.user || origin === 'defaults'))

/** The reasons for which a join of `work` with another side may leave something out. */
const reasonsFor = (other, work, { release, begun, faults }) => ({
  owner: crossesAccounts(other, work),
  // A tab sees its own interim record before it has added the base.
  'no base': !work.base && (!begun.has(work.time) || faults.size > 0),
  conflict: work.base?.state && overlap(other, work.state, work.base.state),
  invalid: release.strict && notesOf(work.state).some(({ id }) => isRefused(id)),
  aged: work.days >= 30,
})

/** The names in a record that this release is to invalidate, if it is out of date. */
export const outdatedIn = (record, { version }, { invalidate }) => {
  const { tag = tagOf(version), time } = record?.stamp ?? {}
  if (tag === tagOf(version) && !(Date.now() - time > MAX_AGE)) return undefined
  return invalidate === 'paths' ? namesOf(record.state.cache) : record.names
}

/** What a tab holds and has not saved, as an interim record. */
const memoryOf = (tab) => {
  const state = tab.app?.state()
  const origin = tab.sawRecordAt ? undefined : 'defaults'
  return tab.base ? [{ state, names: namesOf(state), base: { state: tab.base }, origin }] : []
}

/** Notes, on each name that some side lacks, why this tab's join may go against it. */
const noteDisputes = ({ stored, ledger }, tab) => {
  const works = [...stored.interims, ...memoryOf(tab)].filter(({ state }) => state)
  const sides = [stored.record ?? stored.source, ...works].filter(Boolean)
  const reasons = works.flatMap((work) =>
    sides
      .filter((other) => other !== work)
      .flatMap((other) => Object.entries(reasonsFor(other.state ?? {}, work, tab)))
      .filter(([, applies]) => applies),
  )
  for (const name of new Set(sides.flatMap(({ names }) => names))) {
    if (sides.every(({ names }) => names.includes(name))) continue
    for (const [reason] of reasons) ledger.entries.get(name).disputes.push({ tab, reason })
  }
}

/** Takes note of what the storage holds at a tab's read, which gave `copy`. */
export const noteMeeting = (watched, tab, copy) => {
  if (copy) noteDisputes(watched, tab)
  const outdated = outdatedIn(copy, tab.release, watched.setup)
  if (outdated) tab.outdated = new Set([...(tab.outdated ?? []), ...outdated])
}
