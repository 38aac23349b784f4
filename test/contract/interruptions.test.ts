import { storedAt } from 'carryover'
import { describe, expect, test } from 'vitest'
import { broken, v1, v2 } from './contract'
import { finish, idle, timedContract, withEdit } from './timed'

// Each activity is played once for each storage call that it makes, and is interrupted at that call.

const defaults = { user: '', size: 10, theme: 'light', note: '' }
const good = { ...v2, defaults }
const bad = { ...broken, defaults }

const ann = { ...defaults, user: 'ann-user', size: 1 }
const annAtV1 = { name: ann.user, size: 1, theme: 'light', note: '' }
const dark = { theme: 'dark-theme' }
const backedUp = { ...defaults, user: 'backed-up-user', size: 3 }
const bob = { ...defaults, user: 'bob-user', size: 2 }
const FIRST_ACCOUNT = /ann-user|dark-theme|backed-up-user/

const whole = { ...good, importFrom: [storedAt('source')] }
const picked = { ...good, importFrom: [storedAt('shared', { pick: 'part', version: 1 })] }
const seedSource = (w) => w.storage.data.set('source', w.host.record(annAtV1, 1))
const seedShared = (w) => w.storage.data.set('shared', JSON.stringify({ part: annAtV1 }))
const seedOld = (w) => w.seed(annAtV1, 1)
const saveDark = (app) => app.set(dark)

/**
 * `prepare` fills the storage. `act` is done to a loaded store; without it, the activity is the
 * load. `ends` is the state that it leads to, and `before` the one that stays if a later request
 * may call it off. `keeps` is text that only a reset may remove from the storage.
 */
const activities = {
  'a load': { prepare: (w) => w.seed(ann, 2), ends: ann },
  'a first load': { prepare() {}, ends: defaults, keeps: [] },
  'an upgrade': { prepare: seedOld, ends: ann },
  'an import': { options: whole, prepare: seedSource, ends: ann },
  'an import of a part': { options: picked, prepare: seedShared, ends: ann },
  'a failed load': { options: bad, prepare: seedOld, ends: defaults },
  'a load of a corrupt record': { prepare: (w) => w.put('{"user":"ann-user'), ends: defaults },
  'a recovery': {
    async prepare(w) {
      seedOld(w)
      await (await w.start(bad)).edit(dark)
    },
    ends: { ...ann, ...dark },
    keeps: [ann.user, dark.theme],
  },
  'a save': { prepare: (w) => w.seed(ann, 2), act: saveDark, ends: { ...ann, ...dark } },
  'a first save': { prepare() {}, act: saveDark, ends: { ...defaults, ...dark }, keeps: [] },
  'an interim save': {
    options: bad,
    prepare: seedOld,
    act: saveDark,
    ends: { ...defaults, ...dark },
  },
  'a restore': {
    needsBackup: true,
    prepare: (w) => w.seed(ann, 2),
    act: (app, backupId) => app.handle.restore(backupId),
    before: ann,
    ends: backedUp,
  },
  'a reset': { isReset: true, prepare: seedOld },
  'a reset after an import': { isReset: true, options: picked, prepare: seedShared },
}

const resetting = { act: (app) => app.handle.reset(), ends: defaults, keeps: [] }
const withFallbacks = (activity) => ({
  options: good,
  keeps: [ann.user],
  before: activity.ends ?? defaults,
  ...(activity.isReset && resetting),
  ...activity,
})

const textUnder = (w, isWanted) =>
  [...w.storage.data].flatMap(([key, text]) => (isWanted(key) ? [text] : [])).join('\n')

/** A picked source belongs to other stores too, so it stays. */
const ownText = (w) => textUnder(w, (key) => key !== 'shared')

const expectLasting = async ({ w, app, activity }, allowed) => {
  expect(allowed, 'in memory').toContainEqual(app.state())
  expect(app.report().saving, 'saving').not.toBe('off')
  expect((await w.start(activity.options)).state(), 'at the next start').toEqual(app.state())
}

const expectKept = ({ w, activity }) => {
  for (const text of activity.keeps) expect(w.everything(), 'on disk').toContain(text)
  if (activity.isReset) expect(ownText(w), 'on disk').not.toContain(ann.user)
}

/** Work that was called off must not reach the store, even for a moment. */
const expectNothingArrived = ({ stateThen, statesSince }) => {
  for (const text of [ann.user, backedUp.user]) {
    if (stateThen.user !== text) expect(statesSince.map(({ user }) => user)).not.toContain(text)
  }
}

const interruptions = {
  'K10 a reset': {
    interrupt: (app) => app.handle.reset(),
    async check(run) {
      const { w, app, activity } = run
      expect(ownText(w), 'on disk').not.toMatch(FIRST_ACCOUNT)
      expectNothingArrived(run)
      await expectLasting(run, [defaults])
      await app.edit({ note: 'later' })
      const fixed = await w.start({ ...activity.options, migrations: good.migrations })
      expect(fixed.state(), 'after a later change').toEqual({ ...defaults, note: 'later' })
    },
  },
  'K1 a retry': {
    interrupt: (app) => app.handle.retry(),
    async check(run) {
      await expectLasting(run, [run.activity.ends, run.activity.before])
      expectKept(run)
    },
  },
  'K7 a restore': {
    needsBackup: true,
    interrupt: (app, backupId) => app.handle.restore(backupId),
    async check(run) {
      // A reset under way may have removed the backup.
      await expectLasting(run, run.activity.isReset ? [backedUp, defaults] : [backedUp])
      expectKept(run)
    },
  },
  'K1 a change': {
    interrupt: (app) => app.set({ note: 'typed' }),
    async check(run) {
      const { ends, act } = run.activity
      const changed = { ...ends, note: 'typed' }
      // A load, a restore or a reset that has yet to reach the store wins over the change.
      const mustSurvive = act ? act === saveDark : run.wasOpen
      await expectLasting(run, mustSurvive ? [changed] : [changed, ends])
      expectKept(run)
    },
  },
  'K1 a change of key': {
    only: 'zustand',
    prepare: (w) => w.storage.data.set('other', w.host.record(bob, 2)),
    interrupt(app) {
      app.store.persist.setOptions({ name: 'other' })
      return app.store.persist.rehydrate()
    },
    async check(run) {
      const { w, app, activity } = run
      expect(app.state(), 'in memory').toEqual(bob)
      expectNothingArrived(run)
      await app.edit({ note: 'bob-note' })
      const isNew = (key) => key.startsWith('other')
      expect(textUnder(w, isNew), 'under the new key').not.toMatch(FIRST_ACCOUNT)
      expect(textUnder(w, (key) => !isNew(key))).not.toMatch(/bob-/)
      expectKept(run)
      const first = await w.start(activity.options)
      expect([activity.ends, activity.before], 'the old key').toContainEqual(first.state())
      const second = await w.start({ ...good, name: 'other' })
      expect(second.state(), 'the new key').toEqual({ ...bob, note: 'bob-note' })
    },
  },
}

/** How the chosen call meets the interruption. `pause` starts it, and resolves some time after. */
const timings = {
  sync: {
    'just after each call'(call, pause) {
      pause()
      return call()
    },
  },
  async: {
    'before each call lands': (call, pause) => pause().then(call),
    async 'before each call answers'(call, pause) {
      const answer = await call()
      await pause()
      return answer
    },
  },
}

/** A storage whose call number `target`, counted from `arm()`, is given to `intercept`. */
const trapped = (storage, target, intercept) => {
  let left = -1
  const method =
    (operation) =>
    (...args) => {
      const call = () => storage[operation](...args)
      return left-- === 0 ? intercept(call, `${operation}("${args[0]}")`) : call()
    }
  return {
    getItem: method('getItem'),
    setItem: method('setItem'),
    removeItem: method('removeItem'),
    arm() {
      left = target
    },
    disarm() {
      left = -1
    },
  }
}

/** Leaves a backup and an empty key. */
const makeBackup = async (w) => {
  w.seed(backedUp, 2)
  const { handle } = await w.start(good)
  await finish(handle.importText(w.host.record({ ...defaults, size: 4 }, 2)))
  const [backup] = await finish(handle.listBackups())
  w.storage.data.delete(w.key)
  return backup.id
}

const prepareRun = async (w, { activity, interruption }) => {
  const backupId = (activity.needsBackup || interruption.needsBackup) && (await makeBackup(w))
  await activity.prepare(w)
  interruption.prepare?.(w)
  const run = { w, activity, promises: [], statesSince: [] }
  return Object.assign(run, {
    interrupt() {
      const { app } = run
      Object.assign(run, { wasOpen: app.isOpen(), stateThen: app.state() })
      app.store.subscribe(() => run.statesSince.push(app.state()))
      run.promises.push(interruption.interrupt(app, backupId))
    },
    /** Plays the activity, and calls `arm` as it begins. */
    async play(storage, arm) {
      if (!activity.act) arm()
      run.app = withEdit(w.create(activity.options, storage))
      run.promises.push(run.app.handle.whenLoaded())
      await idle()
      if (!activity.act) return
      arm()
      run.promises.push(activity.act(run.app, backupId))
      await idle()
    },
  })
}

const checkRun = async (run, interruption) => {
  await finish(Promise.all([...run.promises, run.app.handle.flush()]))
  expect(run.app.isOpen(), 'the gate is open').toBe(true)
  await interruption.check(run)
}

/** Gives the run to check, or nothing if the activity makes no call number `target`. */
const interruptCall = async (w, plan, target) => {
  const run = await prepareRun(w, plan)
  let resume
  const pause = async () => {
    await Promise.resolve()
    run.interrupt()
    await new Promise((resolve) => {
      resume = resolve
    })
  }
  const storage = trapped(w.storage, target, (call, name) => {
    run.call = name
    return plan.timing(call, pause)
  })
  await run.play(storage, storage.arm)
  storage.disarm()
  resume?.()
  await idle()
  return run.call && run
}

const checkEveryCall = async (world, plan) => {
  for (let target = 0; ; target++) {
    const run = await interruptCall(world(), plan, target)
    if (!run) return expect(target, 'calls that were interrupted').toBeGreaterThan(0)
    try {
      await checkRun(run, plan.interruption)
    } catch (error) {
      error.message = `At call ${target}, ${run.call}: ${error.message}`
      throw error
    }
  }
}

/** The app's own subscriber interrupts, at the moment that the activity changes the state. */
const checkSubscriber = async (w, plan) => {
  const run = await prepareRun(w, plan)
  const subscribe = () => {
    const before = JSON.stringify(run.app.state())
    const stop = run.app.store.subscribe(() => {
      if (run.stateThen || JSON.stringify(run.app.state()) === before) return
      stop()
      run.interrupt()
    })
  }
  // A store that is yet to be created can be subscribed to before its storage answers.
  await run.play(w.storage, () => (run.app ? subscribe() : queueMicrotask(subscribe)))
  expect(run.stateThen, 'the subscriber was called').toBeDefined()
  await checkRun(run, plan.interruption)
}

/** The interruption comes, and runs its course, while the load waits for a step. */
const checkSlowStep = async (w, { activity, interruption }) => {
  let endStep
  const slow = new Promise((resolve) => {
    endStep = resolve
  })
  let runs = 0
  const migrations = v1.migrations.step('user', async (draft) => {
    if (runs++ === 0) await slow
    draft.user = draft.name
    delete draft.name
  })
  const slowed = { ...activity, options: { ...activity.options, migrations } }
  const run = await prepareRun(w, { activity: slowed, interruption })
  await run.play(w.storage, () => {})
  expect(run.app.isOpen(), 'the gate is open too early').toBe(false)
  run.interrupt()
  await idle()
  endStep()
  await idle()
  await checkRun(run, interruption)
}

const RUN_A_STEP = ['an upgrade', 'an import', 'an import of a part', 'a recovery']
const CHANGE_THE_STATE = ['a load', 'an upgrade', 'an import', 'a recovery', 'a restore', 'a reset']

/** Adds a test for each interruption that the host has, during each of the named activities. */
const testEach = (host, names, check) => {
  for (const [title, interruption] of Object.entries(interruptions)) {
    if (interruption.only && interruption.only !== host.name) continue
    test.each(names)(`${title} during %s`, (name) =>
      check({ activity: withFallbacks(activities[name]), interruption }),
    )
  }
}

for (const kind of ['sync', 'async']) {
  timedContract(
    (world, host) => {
      describe.each(Object.entries(timings[kind]))('%s', (_, timing) =>
        testEach(host, Object.keys(activities), (plan) =>
          checkEveryCall(world, { ...plan, timing }),
        ),
      )
      describe('while a step waits', () =>
        testEach(host, RUN_A_STEP, (plan) => checkSlowStep(world(), plan)))
      if (kind === 'sync') return
      describe('from a subscriber', () =>
        testEach(host, CHANGE_THE_STATE, (plan) => checkSubscriber(world(), plan)))
    },
    [kind],
  )
}
