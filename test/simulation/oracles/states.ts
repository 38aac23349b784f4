import { COMPATIBLE, isRefused, marksOf, namesOf, notesOf } from '../releases'
import { findException, mixes, wrongSteps, wrongTotals } from './exceptions'

// Checks of one state, stored or shown. Each takes what the oracle has `watched`.

/** Each note has had each step up to `version`, once. */
export const checkSteps = (watched, state, version) => {
  for (const { id, marks } of notesOf(state)) {
    if (marks.startsWith(marksOf(version)) && new Set(marks).size === marks.length) continue
    const entry = watched.ledger.entries.get(id)
    const exception = findException(wrongSteps, { ...watched, entry, marks })
    watched.verdict.judge(exception, 'step', `${id} has had ${marks} at version ${version}`)
  }
}

/** All that a state holds is of the account that is logged in, or of one account if none is. */
export const checkAccounts = ({ setup, ledger, verdict }, state) => {
  const entries = namesOf(state).map((name) => ledger.entries.get(name))
  if (new Set([state.user, ...entries.map(({ account }) => account)].filter(Boolean)).size > 1) {
    verdict.judge(findException(mixes, { setup, entries }), 'mixed', JSON.stringify(state))
  }
}

/** The total is that of the list, as in every state that the app's own actions make. */
export const checkTotal = (watched, state) => {
  if (!watched.setup.hasTotal || state.total === state.notes.length) return
  watched.verdict.judge(findException(wrongTotals, watched), 'total', JSON.stringify(state))
}

/** A start that nothing has disturbed shows all that its release can load. */
export const checkStart = (watched, release, state) => {
  const { setup, kind, ledger, stored } = watched
  const { version, broken, strict } = release
  const loads = (copy) =>
    copy?.state &&
    (copy.version < version
      ? !broken
      : copy.version === version || (setup.chain && copy.version === COMPATIBLE && version === 2))
  const shown = namesOf(state)
  const isDue = ({ field, id, removal, isReset }) =>
    !(removal || isReset) &&
    (field !== 'extra' || version >= COMPATIBLE) &&
    !(setup.schema && strict && isRefused(id))
  const isShown = ({ names }) =>
    names.every((name) => shown.includes(name) || !isDue(ledger.entries.get(name)))

  const interims = kind.lateBy ? [] : stored.interims.filter(loads)
  if (loads(stored.record)) checkSteps(watched, state, version)
  const isRight = loads(stored.record)
    ? [stored.record, ...interims].every(isShown)
    : !interims.length || interims.some(isShown)
  if (!isRight) watched.verdict.fail('start', 'a stored note is not shown')
}
