import { storedAt } from 'carryover'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { broken, DAY, v1, v2 } from '../contract/contract'
import { hosts } from '../contract/hosts'
import { withClock } from './clock'
import { createDisk } from './disk'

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
    /** Starts the app, lets it `act`, and closes it. It crashes after `callsLeft` storage calls. */
    async visit(release, act?, callsLeft?) {
      const tab = { callsLeft }
      const app = host.start(disk.storageOf(tab), { onReport() {}, ...release })
      await clock.settle()
      const acting = act?.(app)
      await clock.settle()
      const crashed = !!tab.gone
      tab.gone = true
      return { crashed, result: await acting }
    },
  }
}

const edit = (patch) => (app) => app.set(patch)

const onInterim = async (w) => {
  w.seed(ADA, 1)
  await w.visit(broken, edit({ user: 'Grace', size: 100 }))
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
  'an upgrade that replaces an earlier backup': {
    async prepare(w) {
      w.seed({ name: 'Ada' }, 0)
      await w.visit(v1, edit({ size: 11 }))
    },
    state: { user: 'Ada', size: 11 },
    backups: ['upgrade'],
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
    backups: ['set-aside'],
  },
  'a recovery': {
    prepare: onInterim,
    state: { user: 'Ada', size: 11 },
    backups: ['recovery', 'upgrade'],
  },
  'a recovery with reconcile': {
    prepare: onInterim,
    release: { ...v2, reconcile },
    state: { user: 'Ada', size: 111 },
    backups: ['recovery', 'upgrade'],
  },
  'the 30-day swap': {
    prepare: (w) => onInterim(w).then(() => w.clock.pass(31 * DAY)),
    state: { user: 'Grace', size: 100 },
    backups: ['recovery'],
  },
  'the 30-day swap with reconcile': {
    prepare: (w) => onInterim(w).then(() => w.clock.pass(31 * DAY)),
    release: { ...v2, reconcile },
    state: { user: 'Grace', size: 100 },
    backups: ['recovery'],
  },
  'an interim record taking the place of a corrupt one': {
    prepare: (w) => onInterim(w).then(() => w.data.set(w.host.key, '{"cut off')),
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

const inspect = async ({ state, handle }) => ({
  state: state(),
  backups: (await handle.listBackups()).map(({ reason, text }) => [reason, text]).sort(),
})

/** Plays a scene with one start for each of `crashes`, and then one that runs to its end. */
const playScene = (host, isAsync, { prepare, release = v2, act }, crashes) =>
  withClock(async (clock) => {
    const w = worldOf(host, isAsync, clock)
    await prepare(w)
    const records = [w.data.get(host.key)]
    let crashed = true
    for (const calls of crashes) {
      crashed &&= (await w.visit(release, act, calls)).crashed
      records.push(w.data.get(host.key))
    }
    const { result } = await w.visit(release, async (app) => {
      await act?.(app)
      await app.handle.flush()
      return inspect(app)
    })
    const { copies } = JSON.parse(w.data.get(`${host.key}.carryover.index`))
    const outcome = {
      ...result,
      record: w.data.get(host.key),
      source: w.data.get('former'),
      listed: copies.map(({ reason }) => reason).sort(),
    }
    return { crashed, records, outcome }
  })

for (const host of hosts) {
  describe.each(['sync', 'async'])(`${host.name}, %s storage`, (kind) => {
    test.each(Object.keys(scenes))('K9 a crash at each storage call of %s', async (name) => {
      const scene = scenes[name]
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
        const when = `after ${crashes.join(' and ')} calls`
        for (const record of records) expect([old, expected.record], when).toContain(record)
        expect(outcome, when).toEqual(expected)
        return crashed
      }
      let first = 0
      for (; await survives(first); first++) {
        // The start after a crash can crash too. The order of calls is the same on async storage.
        for (let second = 0; kind === 'sync' && (await survives(first, second)); ) second++
      }
      expect(first).toBeGreaterThan(4)
    })
  })
}
