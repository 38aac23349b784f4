import { namesOf, notesOf } from '../releases'

/**
 * What the user has done. Each name that an edit adds has an `entry`, which the oracles fill in. Each
 * name that an edit takes out gets a `removal`. Both are changes: they have a `tab`, and `at`.
 */
export const createLedger = () => {
  const entries = new Map()
  const edits = []
  const logouts = []
  const resets = []
  let moment = 0
  const tick = () => ++moment

  /** A change begins in the circumstances of its tab. */
  const changeIn = (tab) => {
    const report = tab.app.getReport()
    const isDuringLoad = report?.status === 'loading' || tab.retries > 0
    const change = {
      tab,
      at: tick(),
      time: Date.now(),
      isDuringLoad,
      reports: [report],
      faults: new Set(),
    }
    tab.unsaved.push(change)
    return change
  }

  const remove = (tab, names) => {
    for (const name of names) entries.get(name).removal = Object.assign(changeIn(tab), { name })
  }

  const cleared = (tab, before) => {
    remove(tab, namesOf(before))
    for (const { id, text } of notesOf(before)) edits.push({ id, saw: text })
  }

  return {
    entries,
    tick,
    seeded(name, field, account) {
      entries.set(name, {
        name,
        id: name,
        field,
        account,
        at: 0,
        reports: [],
        faults: new Set(),
        disputes: [],
      })
    },

    /** `before` is what the tab showed. */
    edited(tab, { field, id, name }, before, account) {
      const old = notesOf(before).find((note) => note.id === id)
      if (old) remove(tab, name ? namesOf(old.text) : namesOf(old))
      if (name)
        entries.set(name, Object.assign(changeIn(tab), { name, id, field, account, disputes: [] }))
      if (old) edits.push({ id, name, saw: old.text })
    },

    cleared,

    loggedOut(tab, before) {
      cleared(tab, before)
      if (before.user) logouts.push({ tab, account: before.user, at: tick() })
    },

    /** Whether the note has been changed or deleted twice, neither time knowing of the other. */
    isContested({ id }) {
      const seen = edits.filter((edit) => edit.id === id).map(({ saw }) => saw)
      return new Set(seen).size < seen.length
    },

    /** Whether another tab, which was open when the entry was made, has logged its account out. */
    isLoggedOut: ({ tab, account, at }) =>
      logouts.some(
        (logout) => logout.tab !== tab && logout.account === account && !(logout.tab.goneAt < at),
      ),

    wasReset: (tab) => void resets.push({ tab, time: Date.now() }),

    /** Whether another tab began a reset at most `ms` before a change. */
    followsReset: ({ tab, time }, ms) =>
      resets.some((reset) => reset.tab !== tab && time >= reset.time && time - reset.time <= ms),

    isEdited: (id) => edits.some((edit) => edit.id === id),

    isDeleted: (id) => edits.some((edit) => edit.id === id && !edit.name),
  }
}
