import { createLayout, GONE, INTERIM, notesIn } from './layout'
import { GAVE_WAY, LOOKED_EMPTY, losses, READ_NEWER, returns } from './limits'
import { COMPATIBLE, DAY, FIELDS, MAX_AGE, marksOf, tagOf } from './releases'

export const CHECKS = ['lost', 'step', 'version', 'reset', 'start', 'stuck']

const isSaved = (report) =>
  report && report.saving !== 'off' && report.error?.code !== 'write-failed'

const entriesOf = (state) => FIELDS.flatMap((field) => Object.entries(state?.[field] ?? {}))

const isAged = (interim) => Date.now() - interim?.time > 30 * DAY

/**
 * The oracle. It sees what the user does, what the app shows and reports, and every storage call.
 * It gives `failures`, and the `limits` that it had to call on.
 */
export const createModel = (world, data) => {
  const { setup, key, sourceKey } = world
  const { parse, survey, indexKey } = createLayout(world, data)
  const notes = new Map()
  const tabs = []
  const failures = []
  const limits = new Set()
  let stored = survey()
  let moment = 0

  const fail = (check, detail) => void failures.push({ check, detail })

  const excuse = (candidates, facts, check, detail) => {
    const limit = Object.keys(candidates).find((name) => candidates[name](facts))
    if (limit) limits.add(limit)
    else fail(check, detail)
  }

  /** The notes of a record that this release is to invalidate, if it is out of date. */
  const outdatedIn = (record, { version }) => {
    const { tag = tagOf(version), time } = record?.stamp ?? {}
    if (tag === tagOf(version) && !(Date.now() - time > MAX_AGE)) return undefined
    return setup.invalidate === 'paths' ? Object.keys(record.state.cache) : record.notes
  }

  const checkSteps = (state, version) => {
    for (const [name, marks] of entriesOf(state)) {
      if (marks.startsWith(marksOf(version)) && new Set(marks).size === marks.length) continue
      if (notes.get(name).isUnderstamped) limits.add(READ_NEWER)
      else fail('step', `${name} has had the steps ${marks} at version ${version}`)
    }
  }

  const checkMoves = (tab, writtenKey, after) => {
    const before = stored
    for (const [name, from] of before.places) {
      const note = notes.get(name)
      const to = after.places.get(name) ?? GONE
      if (to >= from || note.released) continue
      const move = { setup, tab, writtenKey, note, from, to, before, after }
      excuse(losses, move, 'lost', `${name} went from place ${from} to ${to}`)
    }
  }

  const checkReturns = (tab, text) => {
    for (const name of notesIn(text)) {
      const note = notes.get(name)
      if (note.erased) excuse(returns, { setup, tab, ...note.erased }, 'reset', `${name} is back`)
      note.erased = undefined
    }
  }

  /** Takes note of where each note is now. */
  const look = (after, tab?) => {
    const before = stored
    stored = after
    for (const [name, place] of stored.places) {
      if (place >= INTERIM && place !== before.places.get(name)) {
        Object.assign(notes.get(name), { placedBy: tab, placedAt: ++moment })
      }
    }
  }

  /** Without `migrations`, an older release starts on newer data, and saves it as its own. */
  const markUnderstamped = ({ state, version }) => {
    for (const [name, marks] of entriesOf(state)) {
      if (marks.length > marksOf(version).length) notes.get(name).isUnderstamped = true
    }
  }

  const loads = (record, { version, broken }) =>
    record?.state &&
    (record.version < version
      ? !broken
      : record.version === version ||
        (setup.chain && record.version === COMPATIBLE && version === 2))

  return {
    failures,
    limits,
    fail,
    /** For a change to the storage that no tab has made. */
    look: () => look(survey()),

    started(tab) {
      tabs.push(tab)
      Object.assign(tab, { startedAt: ++moment, deceived: new Set(), failedReads: 0, unsaved: [] })
    },

    /** Gives the name of a new note. */
    noted(field, tab?) {
      const name = `#${notes.size}#`
      const note = { name, field, tab, warned: tab && !isSaved(tab.app.getReport()) }
      notes.set(name, note)
      tab?.unsaved.push(note)
      return name
    },

    reported(tab, report) {
      tab.hasReadNewer ||= report.status === 'newer'
      if (!isSaved(report)) for (const note of tab.unsaved) note.warned = true
    },

    readFailed(tab) {
      tab.failedReads++
    },

    read(tab, readKey, text, isHidden) {
      if (isHidden) tab.deceived.add(readKey)
      else tab.deceived.delete(readKey)
      if (readKey === indexKey) tab.sawAgedInterim ||= isAged(stored.interim)
      if (!text || readKey === indexKey) return
      if (readKey === key) tab.sawRecordAt ??= ++moment
      const outdated = outdatedIn(parse(text), tab.release)
      if (outdated) tab.outdated = new Set([...(tab.outdated ?? []), ...outdated])
    },

    wrote(tab, writtenKey, text, old) {
      const [before, after] = [stored, survey()]
      // What a logout removes is meant to go, also if another tab is just storing it.
      const isWiping = tab.resets && (text === undefined || writtenKey.endsWith('.reset'))
      const isRacing = tabs.some((other) => other !== tab && other.resets && !other.gone)
      for (const name of notesIn(isWiping ? old : isRacing ? text : '')) {
        notes.get(name).wasRemoved = true
      }
      if (writtenKey !== key && tab.deceived.has(writtenKey)) {
        for (const name of notesIn(old)) notes.get(name).lostCopy = true
      }
      if (!isWiping) checkMoves(tab, writtenKey, after)
      look(after, tab)
      if (text && tab.hasReadNewer && !setup.chain) markUnderstamped(parse(text))
      checkReturns(tab, text)
      const wasHidden = tab.deceived.delete(writtenKey)
      if (writtenKey !== key || !text) return
      tab.sawRecordAt ??= ++moment
      const { state, version } = stored.record
      checkSteps(state, version)
      if (version < before.record?.version) {
        if (wasHidden) limits.add(LOOKED_EMPTY)
        else fail('version', `the version fell from ${before.record.version} to ${version}`)
      }
    },

    /** Call before `flush()`. Gives what to call with its report. */
    flushing(tab) {
      const due = [...tab.unsaved]
      return (report) => {
        if (!isSaved(report)) return
        const shown = JSON.stringify(tab.app.state())
        for (const { name, placedAt, released, wasRemoved, warned } of due) {
          if (placedAt || released || wasRemoved) continue
          if (warned && !shown.includes(name)) limits.add(GAVE_WAY)
          else fail('lost', `${name} was acknowledged and never stored`)
        }
        tab.unsaved = tab.unsaved.filter((note) => !due.includes(note))
      }
    },

    /** Call before `reset()`. Gives what to call with its report. */
    resetting(tab) {
      // What another tab has yet to save counts as coming after the reset.
      const ended = [...notes.values()].filter((note) => note.placedAt || note.tab === tab)
      for (const note of ended) note.released = true
      const { failedReads } = tab
      tab.resets = (tab.resets ?? 0) + 1
      tab.sawRecordAt ??= ++moment
      return ({ error }) => {
        // A reset that has stopped waiting goes on removing.
        if (error?.code !== 'timeout') tab.resets--
        if (error) return
        const left = [...data].filter(([name]) => name !== sourceKey || setup.source !== 'pick')
        const kept = notesIn(left.join() + JSON.stringify(tab.app.state()))
        const unread = tab.failedReads - failedReads
        const isBlind = [...tab.deceived].some((name) => name !== key && data.has(name))
        for (const note of ended) note.erased = { by: tab, isBlind, unread, endedAt: ++moment }
        for (const name of kept) checkReturns(notes.get(name).placedBy ?? tab, name)
      }
    },

    /** Call before a start that nothing will disturb. Gives what to call with the app's state. */
    starting(release) {
      const { source, interim, places } = stored
      const isImporting = !stored.record && source?.notes.some((name) => places.get(name) > INTERIM)
      const record = isImporting ? source : stored.record
      const isMerged = setup.reconcile && record?.stamp?.merged !== interim?.time
      const [own, beside] = [record, interim].map((copy) => loads(copy, release) && copy)
      const wanted = own && beside && !isAged(interim) && isMerged ? [own, beside] : [own || beside]
      const has = (shown, copy) => {
        const outdated = outdatedIn(copy, release)
        const isDue = (name) =>
          !outdated?.includes(name) &&
          (notes.get(name).field !== 'extra' || release.version >= COMPATIBLE)
        return copy.notes.every((name) => shown.includes(name) || !isDue(name))
      }
      return (state) => {
        const shown = notesIn(JSON.stringify(state))
        const back = shown.find((name) => notes.get(name).erased)
        if (back) fail('reset', `${back} is shown again`)
        if (own) checkSteps(state, release.version)
        if (isAged(interim) && beside && has(shown, beside)) return
        if (!wanted.every((copy) => !copy || has(shown, copy))) fail('start', 'a note is not shown')
      }
    },
  }
}
