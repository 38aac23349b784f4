import { defineMigrations } from 'carryover'
import fc from 'fast-check'
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest'
import { withClock } from './clock'
import { createDisk } from './disk'
import { pairs } from './pairs'

// Both sides tell the console of a version that was raised with no `migrate`.
beforeEach(() => void vi.spyOn(console, 'error').mockImplementation(() => {}))
afterEach(() => void vi.restoreAllMocks())

const json = fc.jsonValue({ maxDepth: 2 }).map((value) => JSON.parse(JSON.stringify(value)))

const patch = fc.record(
  {
    count: fc.nat(3),
    look: fc.record(
      { dark: fc.boolean(), size: fc.nat(3) },
      { requiredKeys: [], noNullPrototype: true },
    ),
    list: fc.array(json, { maxLength: 2 }),
    draft: fc.string({ unit: 'grapheme', maxLength: 3 }),
    added: json,
  },
  { requiredKeys: [] },
)

const historyOf = ({ features, commands }) =>
  fc.record({
    isAsync: fc.boolean(),
    features: fc.subarray(features),
    events: fc.array(
      fc.oneof(
        fc.record({ raise: fc.nat(2) }),
        fc.record({ patch }),
        fc.record({ drop: fc.constantFrom('draft', 'added') }),
        fc.record({ command: fc.constantFrom(...commands) }),
      ),
      { maxLength: 20, size: 'max' },
    ),
  })

/** A Redux record's text with `_persist` last: a slice added at run time may be on either side. */
const withPersistLast = (text) => {
  const start = text.indexOf('{')
  const { _persist, ...fields } = JSON.parse(text.slice(start))
  return text.slice(0, start) + JSON.stringify({ ...fields, _persist })
}

/** Plays a history. Gives what the app shows and what is stored after each event. */
const play = async (clock, pair, { isAsync, features, events }, isGuarded, releaseOf) => {
  const disk = createDisk(isAsync)
  const trail = []
  let version = 0
  let app: ReturnType<typeof pair.start>
  const start = async (guarded, release) => {
    app = pair.start(guarded, disk.storageOf({}), features, release(version))
    app.load()
    await clock.settle()
    return app.state()
  }
  const edit = ({ patch, drop }) => {
    const { [drop]: _, ...rest } = app.state()
    app.replace({ ...rest, ...patch })
  }
  for (const event of [{ raise: 0 }, ...events]) {
    if ('raise' in event) {
      const wasEmpty = ![...disk.data.keys()].some((key) => !key.includes('-carryover-'))
      version += event.raise
      trail.push({ state: await start(isGuarded, releaseOf) })
      // H1: after a load that found nothing, carryover waits for a change.
      if (pair.savesAtStart && wasEmpty) edit({ patch: { count: -trail.length } })
    } else if (event.command) app[event.command]()
    else edit(event)
    await clock.settle()
    const stored = Object.fromEntries(disk.data)
    trail.push({ state: app.state(), isOpen: app.isOpen(), stored })
  }
  return { trail, start }
}

const withVersion = (version) => ({ version })

const withChain = (version) => {
  let migrations = defineMigrations()
  for (let to = 1; to <= version; to++) {
    migrations = migrations.step(`to-${to}`, (draft) => {
      draft.list = [...(draft.list ?? []), `to ${to}`]
    })
  }
  return { migrations, migrate: undefined, release: 'a', invalidate: { tag: 'a', maxAge: 864e5 } }
}

const check = (pair, property) =>
  fc.assert(
    fc.asyncProperty(historyOf(pair), (history) => withClock((clock) => property(clock, history))),
    { seed: 1, numRuns: 150 },
  )

describe.each(pairs)('$name', (pair) => {
  test('S3 with only host options, state and record are those of the plain host', () =>
    check(pair, async (clock, history) => {
      const plain = await play(clock, pair, history, false, withVersion)
      const guarded = await play(clock, pair, history, true, withVersion)
      // These two set a record aside; differences.test.ts says when.
      const setsAside = history.features.includes(
        pair.name === 'zustand' ? 'no migrate' : 'transform of every field',
      )
      for (const { stored = {} } of pair.name === 'redux'
        ? [...plain.trail, ...guarded.trail]
        : []) {
        for (const key in stored) stored[key] = withPersistLast(stored[key])
      }
      for (const { stored = {} } of setsAside ? guarded.trail : []) {
        for (const key in stored) if (key.includes('-carryover-')) delete stored[key]
      }
      expect(guarded.trail).toEqual(plain.trail)
    }))

  test.each([
    ['host options', withVersion],
    ['migrations', withChain],
  ])('S1 the plain host reads what carryover saved with %s', (_, releaseOf) =>
    check(pair, async (clock, history) => {
      // The last change saves the defaults that a chain has filled in, and the host would not.
      const events = [...history.events, { raise: 0 }, { patch: { count: 99 } }]
      const { start } = await play(clock, pair, { ...history, events }, true, releaseOf)
      const staying = await start(true, releaseOf)
      expect(staying.count).toBe(99)
      expect(await start(false, withVersion)).toEqual(staying)
      // The host's own saves have no stamp, and that must not make a step run again.
      // Only the stamp knows which defaults were deleted (V2), so a chain fills those again.
      const isFilled = pair.savesAtStart && releaseOf === withChain && staying.look
      const look = isFilled ? { dark: false, size: 10, ...staying.look } : staying.look
      expect(await start(true, releaseOf)).toEqual({ ...staying, look })
    }),
  )
})
