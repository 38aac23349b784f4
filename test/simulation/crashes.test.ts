import { storedAt } from 'carryover'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { broken, DAY, v1, v2 } from '../contract/contract'
import { hosts } from '../contract/hosts'
import { withClock } from './clock'
import { createDisk } from './disk'

// A read changes nothing, so a crash before each write is a crash between any two calls.

const checked = {
  ...v2,
  migrations: v2.migrations.validate(z.object({ user: z.string(), size: z.number() })),
}

/** Running it twice gives another size than running it once. */
const reconcile = (recovered, interim) => ({ ...recovered, size: recovered.size + interim.size })

const ADA = { name: 'Ada', size: 11 }

const worldOf = (host, isAsync, clock) => {
  const disk = createDisk(isAsync)
  return {
    host,
    clock,
    data: disk.data,
    seed: (state, version, key = host.key) => disk.data.set(key, host.record(state, version)),
    /** Starts the app, lets it `act`, and closes it. It crashes after `writesLeft` writes or removals. */
    async visit(release, act?, writesLeft?) {
      const tab = { writesLeft }
      const app = host.start(disk.storageOf(tab), { onReport() {}, ...release })
      await clock.settle()
      const acting = act?.(app)
      await clock.settle()
      expect(disk.isOverrun()).toBe(false)
      const crashed = !!tab.gone
      tab.gone = true
      return { crashed, result: await acting }
    },
  }
}

const edit = (patch) => (app) => app.set(patch)

const onInterim =
  (patch = { user: 'Grace', size: 100 }, stored = ADA) =>
  async (w) => {
    w.seed(stored, 1)
    await w.visit(broken, edit(patch))
  }

const onInterimFor30Days = async (w) => {
  await onInterim()(w)
  for (let day = 2; day <= 30; day++) {
    await w.clock.pass(DAY)
    await w.visit(broken, edit({ size: 100 + day }))
  }
}

const v1Reading = { ...v1, onNewer: 'read' }

/** A release with only the host's options, whose records have no stamp. */
const hostOnly = (version) => ({
  defaults: { user: '', size: 10, list: [] },
  version,
  migrate: async (state) => state,
})

/** The `older` release makes one change. The record then gets `meanwhile`, as from an open tab. */
const afterRollback = (newer, older, patch, meanwhile?) => async (w) => {
  const saved = { user: 'Ada', size: 11, ...(newer.defaults.list && { list: ['old'] }) }
  await w.visit(newer, edit(saved))
  await w.visit(older, edit(patch))
  const { version, stamp } = w.host.read(w.data.get(w.host.key))
  if (meanwhile) w.data.set(w.host.key, w.host.record({ ...saved, ...meanwhile }, version, stamp))
}

/** Does nothing if the backup has been restored, as a user would not. */
const restoreAda = async ({ handle, state }) => {
  if (state().user === 'Ada') return
  const backups = await handle.listBackups().catch(() => [])
  await handle.restore(backups.find(({ reason }) => reason === 'upgrade')?.id)
}

const importing = (options?) => ({ ...v2, importFrom: [storedAt('former', options)] })

/** `state` and `backups` are the outcome with no crash, which shows that the scene is what it says. */
const scenes = {
  'an upgrade': {
    prepare: (w) => w.seed(ADA, 1),
    state: { user: 'Ada', size: 11 },
    backups: ['upgrade'],
  },
  'a second upgrade': {
    async prepare(w) {
      w.seed({ name: 'Ada' }, 0)
      await w.visit(v1, edit({ size: 11 }))
    },
    state: { user: 'Ada', size: 11 },
    backups: ['upgrade', 'upgrade'],
  },
  'setting a corrupt record aside': {
    prepare: (w) => w.data.set(w.host.key, '{"cut off'),
    act: edit({ user: 'Grace' }),
    state: { user: 'Grace', size: 10 },
    backups: ['set-aside'],
  },
  'setting a fourth corrupt record aside': {
    async prepare(w) {
      for (const text of ['{"one', '{"two', '{"three']) {
        w.data.set(w.host.key, text)
        await w.visit(v2)
      }
      w.data.set(w.host.key, '{"four')
    },
    act: edit({ user: 'Grace' }),
    state: { user: 'Grace', size: 10 },
    backups: ['set-aside', 'set-aside', 'set-aside'],
  },
  'a repair': {
    prepare: (w) => w.seed({ user: 'Ada', size: 'large' }, 2),
    release: checked,
    state: { user: 'Ada', size: 10 },
    backups: ['spare'],
  },
  'a merge': {
    prepare: afterRollback(v2, v1Reading, { size: 100 }),
    state: { user: 'Ada', size: 100 },
    backups: [],
  },
  'a merge with a conflict': {
    prepare: afterRollback(v2, v1Reading, { size: 100 }, { size: 12 }),
    state: { user: 'Ada', size: 12 },
    backups: ['recovery'],
  },
  'a merge with no stamp': {
    prepare: afterRollback(hostOnly(2), hostOnly(1), { size: 100, list: ['old', 'new'] }),
    release: hostOnly(2),
    state: { user: 'Ada', size: 100, list: ['old', 'new'] },
    backups: [],
  },
  'a merge with a conflict and no stamp': {
    prepare: afterRollback(
      hostOnly(2),
      hostOnly(1),
      { user: 'Grace', size: 100, list: ['old', 'new'] },
      { size: 12, list: ['old', 'other'] },
    ),
    release: hostOnly(2),
    state: { user: 'Ada', size: 12, list: ['old', 'other'] },
    backups: ['recovery'],
  },
  'a merge with no stamp, in which the interim record wins a conflict': {
    async prepare(w) {
      await afterRollback(hostOnly(2), hostOnly(1), { size: 100 }, { size: 12 })(w)
      await w.visit(hostOnly(1), edit({ size: 101 }))
    },
    release: hostOnly(2),
    state: { user: 'Ada', size: 101, list: ['old'] },
    backups: ['recovery'],
  },
  'a merge of work begun on the defaults, with an upgrade': {
    prepare: onInterim({ size: 100 }, { name: 'Ada', size: 10 }),
    state: { user: 'Ada', size: 100 },
    backups: ['upgrade'],
  },
  'a recovery in which the record wins whole': {
    prepare: onInterim(),
    state: { user: 'Ada', size: 11 },
    backups: ['recovery', 'upgrade'],
  },
  "a recovery with reconcile: 'merge'": {
    prepare: onInterim({ user: 'Grace', size: 100 }, { name: 'Ada', size: 10 }),
    release: { ...v2, reconcile: 'merge' },
    state: { user: 'Ada', size: 100 },
    backups: ['recovery', 'upgrade'],
  },
  'a recovery with reconcile': {
    prepare: onInterim(),
    release: { ...v2, reconcile },
    state: { user: 'Ada', size: 111 },
    backups: ['recovery', 'upgrade'],
  },
  'a recovery in which an interim record of 30 days wins whole': {
    prepare: onInterimFor30Days,
    state: { user: 'Grace', size: 130 },
    backups: ['recovery'],
  },
  'an interim record of 30 days taking the key': {
    prepare: onInterimFor30Days,
    release: broken,
    state: { user: 'Grace', size: 130 },
    backups: ['recovery'],
  },
  'an interim record taking the place of a corrupt one': {
    prepare: (w) => onInterim()(w).then(() => w.data.set(w.host.key, '{"cut off')),
    release: { ...v2, reconcile },
    state: { user: 'Grace', size: 100 },
    backups: ['set-aside'],
  },
  'a restore': {
    async prepare(w) {
      w.seed(ADA, 1)
      await w.visit(v2, edit({ user: 'Grace' }))
    },
    act: restoreAda,
    state: { user: 'Ada', size: 11 },
    backups: ['set-aside', 'upgrade'],
  },
  'an import': {
    prepare: (w) => w.seed(ADA, 1, 'former'),
    release: importing(),
    state: { user: 'Ada', size: 11 },
    backups: ['upgrade'],
  },
  'an import with pick': {
    prepare: (w) => w.seed({ part: ADA }, 1, 'former'),
    release: importing({ pick: 'part' }),
    state: { user: 'Ada', size: 11 },
    backups: ['upgrade'],
    keepsSource: true,
  },
}

/** A record apart from its key order, and from the time at which a value was refused. */
const contentOf = (host, text) => {
  try {
    return host.read(text.replace(/,\d{13},/g, ',0,'))
  } catch {
    return text
  }
}

const inspect = async ({ state, handle }) => ({
  state: state(),
  backups: (await handle.listBackups()).map(({ reason, text }) => [reason, text]).sort(),
})

/** What the storage holds when a scene begins, and when that is. */
const setScene = (host, { prepare }) =>
  withClock(async (clock) => {
    const w = worldOf(host, false, clock)
    await prepare(w)
    return { entries: [...w.data], now: clock.now() }
  })

/** Plays a scene with one start for each of `crashes`, and then one that runs to its end. */
const playScene = (host, isAsync, { entries, now, release = v2, act }, crashes) =>
  withClock(async (clock) => {
    const w = worldOf(host, isAsync, clock)
    await clock.pass(now - clock.now())
    for (const [key, text] of entries) w.data.set(key, text)
    const records = [contentOf(host, w.data.get(host.key))]
    let crashed = true
    for (const writes of crashes) {
      crashed &&= (await w.visit(release, act, writes)).crashed
      records.push(contentOf(host, w.data.get(host.key)))
    }
    const { result } = await w.visit(release, async (app) => {
      await act?.(app)
      await app.handle.flush()
      return inspect(app)
    })
    const { copies } = JSON.parse(w.data.get(`${host.key}-carryover-index`) ?? '{"copies":[]}')
    const outcome = {
      ...result,
      record: contentOf(host, w.data.get(host.key)),
      source: w.data.get('former'),
      listed: copies.map(({ reason }) => reason).sort(),
    }
    return { crashed, records, outcome }
  })

for (const host of hosts) {
  describe.each(['sync', 'async'])(`${host.name}, %s storage`, (kind) => {
    test.each(Object.keys(scenes))('K9 a crash before each write of %s', async (name) => {
      const scene = { ...scenes[name], ...(await setScene(host, scenes[name])) }
      const play = (...crashes) => playScene(host, kind === 'async', scene, crashes)
      const {
        outcome: expected,
        records: [old],
      } = await play()
      expect(expected.state).toEqual(scene.state)
      expect(expected.listed).toEqual(scene.backups)
      expect(expected.source !== undefined).toBe(!!scene.keepsSource)

      /** Says whether all of the crashes came before their start had ended. */
      const survives = async (...crashes) => {
        const { crashed, records, outcome } = await play(...crashes)
        const when = `after ${crashes.join(' and ')} writes`
        for (const record of records) expect([old, expected.record], when).toContainEqual(record)
        // With no stamp to remember a join by, it is tried again, and may cost one more backup.
        const { backups, listed } = expected
        const isStamped = !!(scene.release ?? v2).migrations
        expect(isStamped ? outcome : { ...outcome, backups, listed }, when).toEqual(expected)
        expect(outcome.backups, when).toEqual(expect.arrayContaining(backups))
        return crashed
      }
      let first = 0
      for (; await survives(first); first++) {
        // The start after a crash can crash too. The order of calls is the same on async storage.
        for (let second = 0; kind === 'sync' && (await survives(first, second)); ) second++
      }
      expect(first).toBeGreaterThan(2)
    })
  })
}
