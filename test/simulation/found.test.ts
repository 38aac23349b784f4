import { acrossTabs, defineMigrations, storedAt } from 'carryover'
import { expect, test, vi } from 'vitest'
import { broken, contract, DAY, settled, skip, v1, v2 } from '../contract/contract'

// Each test is the shortest form of a history in which the simulation found a fault.

const isAcknowledged = ({ saving, error }) => saving !== 'off' && error?.code !== 'write-failed'

const synced = (release) => ({ ...release, sync: acrossTabs() })

contract((world) => {
  test('K1 flush() does not acknowledge a change that a later load is holding', async () => {
    const w = world()
    const app = await w.start()
    const retrying = app.handle.retry()
    await null
    const report = await app.edit({ user: 'Ada' })
    const stored = w.everything()
    await retrying
    if (isAcknowledged(report)) expect(stored).toContain('Ada')
  })

  test('K8 a change that could not be saved is saved once retry() finds the key empty', async () => {
    const w = world()
    w.storage.fail({ operation: 'getItem', key: w.key, once: true })
    const app = await w.start()
    w.storage.fill()
    await app.edit({ user: 'Ada' })
    await app.handle.retry()
    w.storage.heal()
    await app.handle.flush()
    expect(w.everything().includes('Ada')).toBe(app.state().user === 'Ada')
  })

  test('K2 a tab does not write over an interim record that a newer release has begun', async () => {
    const w = world()
    w.seed({}, 9)
    const [one, two] = [await w.start(v1), await w.start(v2)]
    await one.edit({ size: 11 })
    await two.edit({ user: 'Grace' })
    await one.edit({ size: 12 })
    expect(w.everything()).toContain('Grace')
  })

  test("K5 an older tab does not write over a newer release's save to the interim record", async () => {
    const w = world()
    w.seed({}, 9)
    const old = await w.start(v1)
    await old.edit({ name: 'Ada' })
    await (await w.start(v2)).edit({ user: 'Grace' })
    await old.edit({ size: 12 })
    expect(w.everything()).toContain('Grace')
  })

  test("F4 with sync, two tabs on the interim record keep each other's changes", async () => {
    const w = world()
    w.seed({ name: 'Ada', size: 10 }, 1)
    const one = await w.start(synced(broken))
    await one.edit({ size: 11 })
    await (await w.start(synced(broken))).edit({ user: 'Grace' })
    await one.edit({ size: 12 })
    expect(w.everything()).toContain('Grace')
  })

  test("K10 with sync, a tab on the interim record follows another tab's reset", async () => {
    const w = world()
    const old = await w.start(synced(v1))
    await old.edit({ name: 'Ada' })
    const app = await w.start(synced(v2))
    await settled()
    await app.handle.reset()
    await settled()
    await old.edit({ size: 12 })
    expect(w.everything()).not.toContain('Ada')
  })

  test("K10 retry() after another tab's reset does not keep what was reset", async () => {
    const w = world()
    const app = await w.start()
    await app.edit({ user: 'Ada' })
    await (await w.start()).handle.reset()
    await app.handle.retry()
    await app.edit({ size: 12 })
    expect(w.everything()).not.toContain('Ada')
  })

  test('K10 reset() reports a copy that it could not remove, listed or not', async () => {
    const w = world()
    const slot = `${w.key}-carryover-0`
    w.storage.data.set(slot, w.host.record({ user: 'Ada' }, 2))
    const app = await w.start()
    w.storage.fail({ operation: 'removeItem', key: slot })
    expect((await app.handle.reset()).error?.code).toBe('write-failed')
  })

  test("F3 a host's migrate is told the version of a picked import", async () => {
    const w = world()
    w.storage.data.set('former', w.host.record({ part: { size: 11 } }, 1))
    const app = await w.start({
      defaults: { size: 10 },
      version: 2,
      migrate: w.host.migrate((state, from) => ({ size: state.size + from })),
      importFrom: [storedAt('former', { pick: 'part' })],
    })
    expect(app.state()).toEqual({ size: 12 })
  })

  test('K4 steps do not run again on newer data that an older release read and left alone', async () => {
    const w = world()
    const older = { defaults: { cents: 0, size: 10 }, version: 1 }
    const migrate = (state, from) => (from < 2 ? { ...state, cents: state.cents * 100 } : state)
    w.seed({ cents: 500, size: 10 }, 2)
    await (await w.start({ ...older, migrate: w.host.migrate(migrate) })).edit({ size: 12 })
    skip(31 * DAY)
    const app = await w.start({ ...older, version: 2, migrate: w.host.migrate(migrate) })
    expect(app.state()).toEqual({ cents: 500, size: 12 })
  })

  test('F4 with sync, a change on the interim record is saved or reported when the key looks empty', async () => {
    const w = world()
    w.seed({ name: 'Ada', size: 10 }, 1)
    const app = await w.start(synced(broken))
    w.storage.lookEmpty({ key: w.key })
    const report = await app.edit({ user: 'Grace' })
    expect(isAcknowledged(report)).toBe(w.everything().includes('Grace'))
  })

  test("K10 with sync, a tab that began on an empty key follows another tab's reset", async () => {
    const w = world()
    await w.start(synced(v1))
    await (await w.start(synced(v1))).edit({ name: 'Ada' })
    await settled()
    const app = await w.start(synced(v2))
    await settled()
    await app.handle.reset()
    await settled()
    expect(w.everything()).not.toContain('Ada')
  })

  test('K8 a failed save is reported although a record has appeared', async () => {
    const w = world()
    const app = await w.start()
    w.seed({ user: 'Ada', size: 10 }, 2)
    w.storage.fill()
    await app.edit({ user: 'Grace' })
    expect(app.reports.map(({ error }) => error?.code)).toContain('write-failed')
  })

  test("F4 a change whose save failed survives another tab's change", async () => {
    const w = world()
    w.seed({ user: 'Ada', size: 10 }, 2)
    const [one, two] = [await w.start(synced(v2)), await w.start(synced(v2))]
    const heal = w.storage.fail({ operation: 'setItem' })
    await one.edit({ user: 'Grace' })
    heal()
    await two.edit({ size: 12 })
    await settled()
    await one.handle.flush()
    expect(w.stored().state).toEqual({ user: 'Grace', size: 12 })
  })

  test('K4 an interim record that has changed since the load is not removed', async () => {
    const w = world()
    w.seed({ name: '', size: 10 }, 1)
    const one = await w.start(broken)
    await one.edit({ user: 'Ada' })
    const heal = w.storage.fail({ operation: 'setItem', key: w.key })
    const two = await w.start()
    await one.edit({ user: 'Grace' })
    heal()
    await two.handle.flush()
    expect(w.everything()).toContain('Grace')
  })

  test('F4 with sync, a reset on full storage does not make another tab load for ever', async () => {
    const w = world()
    w.seed({}, 9)
    const app = await w.start(synced(v2))
    await app.edit({ user: 'Ada' })
    const other = await w.start(synced(v2))
    w.storage.fail({ operation: 'setItem' })
    await app.edit({ size: 12 })
    await other.handle.reset()
    await settled()
    expect(w.count('setItem')).toBeLessThan(20)
  })

  test('F4 with sync, an interim record that once looked absent is not written over', async () => {
    const w = world()
    w.storage.fail({ operation: 'getItem', key: w.key, once: true })
    const app = await w.start(synced(v2))
    await app.edit({ user: 'Ada' })
    w.storage.lookEmpty({ key: `${w.key}-carryover-index`, once: true })
    await app.edit({ size: 12 })
    expect(w.everything()).toContain('Ada')
  })

  test('K10 reset() reports a copy that it could neither remove nor read', async () => {
    const w = world()
    w.seed({ name: 'Ada', size: 10 }, 1)
    const app = await w.start()
    w.storage.fail({ key: `${w.key}-carryover-0` })
    expect((await app.handle.reset()).error?.code).toBe('write-failed')
  })

  test("K10 with sync, a tab whose retry() has failed follows another tab's reset", async () => {
    const w = world()
    w.seed({ user: 'Ada', size: 10 }, 2)
    const [one, two] = [await w.start(synced(v2)), await w.start(synced(v2))]
    w.storage.fail({ operation: 'getItem', key: w.key, once: true })
    await one.handle.retry()
    await two.handle.reset()
    await settled()
    await one.edit({ size: 12 })
    expect(w.everything()).not.toContain('Ada')
  })

  test('K10 with sync, a reset reaches a tab that has another tag', async () => {
    const w = world()
    const tagged = (tag) => synced({ ...v2, invalidate: { tag } })
    const [one, two] = [await w.start(tagged('old')), await w.start(tagged('new'))]
    await two.edit({ user: 'Ada' })
    await Promise.all([one.handle.reset(), one.edit({ size: 11 })])
    await settled()
    await two.edit({ size: 12 })
    expect(w.everything()).not.toContain('Ada')
  })

  test('K10 with sync, a reset reaches a tab that has yet to save the interim record as the record', async () => {
    const w = world()
    w.storage.fail({ operation: 'getItem', key: w.key, once: true })
    const one = await w.start(synced(v2))
    await one.edit({ user: 'Ada' })
    const heal = w.storage.fail({ operation: 'setItem' })
    await w.start(synced(v2))
    heal()
    await one.handle.reset()
    await settled()
    expect(w.everything()).not.toContain('Ada')
  })

  test('K10 reset() gives its own failure although a save has worked since', async () => {
    const w = world()
    w.seed({ name: 'Ada', size: 10 }, 1)
    const app = await w.start()
    w.storage.fail({ operation: 'removeItem', key: `${w.key}-carryover-0` })
    const [report] = await Promise.all([app.handle.reset(), app.edit({ size: 12 })])
    expect(report.error?.code).toBe('write-failed')
  })
})

contract(
  (world) => {
    test('K1 flush() during a load does not resolve before the held change is saved', async () => {
      const w = world()
      w.put('{"cut off')
      const resume = w.storage.lag({ operation: 'setItem', once: true })
      const app = w.create()
      await settled()
      const flushing = app.edit({ user: 'Ada' })
      const resumeSave = w.storage.lag({ operation: 'setItem', key: w.key })
      resume()
      const early = await Promise.race([flushing, settled()])
      resumeSave()
      expect(early && isAcknowledged(early)).toBeFalsy()
    })

    test('F4 with sync, an interim record is not written over when a load cuts its merge short', async () => {
      const w = world()
      w.seed({ name: 'Ada', size: 10 }, 1)
      const app = await w.start(synced(broken))
      await app.edit({ size: 12 })
      w.storage.data.set(`${w.key}-carryover-0`, w.host.record({ user: 'Grace', size: 12 }, 2))
      const resume = w.storage.lag({ key: `${w.key}-carryover-0`, once: true })
      const saving = app.edit({ size: 13 })
      await settled()
      // Zustand can be told to load at once; in Redux only a late read does that.
      app.load()
      resume()
      await saving
      await settled()
      expect(w.everything()).toContain('Grace')
    })

    test('K8 a save that fails once a late read has arrived is reported', async () => {
      const w = world()
      w.seed({ user: 'Ada', size: 10 }, 2)
      const arrive = w.storage.lag({ key: w.key })
      vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
      const app = w.create({ ...v2, timeout: 100 })
      await vi.advanceTimersByTimeAsync(100)
      w.storage.fill()
      const resume = w.storage.lag({ operation: 'setItem' })
      const saving = app.edit({ user: 'Grace' })
      await settled()
      arrive()
      await settled()
      resume()
      await saving
      await settled()
      expect(app.reports.map(({ error }) => error?.code)).toContain('write-failed')
    })

    test('K10 with sync, a tab that is loading does not back up what another has reset', async () => {
      const w = world()
      w.seed({ name: 'Ada', size: 10 }, 1)
      const old = await w.start(synced(v1))
      const resume = w.storage.lag({ key: `${w.key}-carryover-index`, once: true })
      w.create(synced(v2))
      await settled()
      await old.handle.reset()
      resume()
      await settled()
      expect(w.everything()).not.toContain('Ada')
    })

    test('F4 with sync, a merge that a load cut short survives the next save', async () => {
      const w = world()
      w.seed({ name: 'Ada', size: 10 }, 1)
      const app = await w.start(synced(broken))
      await app.edit({ size: 12 })
      w.storage.data.set(`${w.key}-carryover-0`, w.host.record({ user: 'Grace', size: 12 }, 2))
      const resume = w.storage.lag({ key: `${w.key}-carryover-0`, once: true })
      const saving = app.edit({ size: 13 })
      await settled()
      app.load()
      resume()
      await saving
      await settled()
      await app.edit({ size: 14 })
      expect(w.everything()).toContain('Grace')
    })

    test('K8 flush() does not acknowledge a change that a late read has yet to save', async () => {
      const w = world()
      const arrive = w.storage.lag({ operation: 'getItem', key: w.key })
      vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
      const app = w.create({ ...v2, timeout: 100 })
      await vi.advanceTimersByTimeAsync(100)
      w.storage.fail({ operation: 'setItem', key: `${w.key}-carryover-0` })
      const resume = w.storage.lag({ operation: 'setItem', once: true })
      const flushing = app.edit({ user: 'Ada' })
      await settled()
      w.storage.lag({ operation: 'setItem', key: w.key })
      arrive()
      await settled()
      resume()
      await vi.advanceTimersByTimeAsync(1000)
      const early = await Promise.race([flushing, settled()])
      expect(!!early && isAcknowledged(early)).toBe(w.everything().includes('Ada'))
    })

    test('K8 a failed save is reported after a reset that timed out', async () => {
      const w = world()
      const app = await w.start({ ...v2, timeout: 100 })
      vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
      const resume = w.storage.lag({ operation: 'removeItem' })
      await app.edit({ user: 'Ada' })
      const resetting = app.handle.reset()
      await vi.advanceTimersByTimeAsync(1000)
      expect((await resetting).error).toBeDefined()
      resume()
      await settled()
      w.storage.fill()
      expect((await app.edit({ user: 'Grace'.repeat(9) })).error?.code).toBe('write-failed')
    })

    test('K8 a save that fails after a load has stopped waiting for it is tried again', async () => {
      const w = world()
      w.seed({ name: 'Ada', size: 10 }, 1)
      const app = await w.start({ ...broken, timeout: 100 })
      vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
      const resume = w.storage.lag({ operation: 'setItem' })
      app.edit({ user: 'Grace' })
      await settled()
      app.handle.retry()
      await vi.advanceTimersByTimeAsync(1000)
      w.storage.fail({ operation: 'setItem', once: true })
      resume()
      await settled()
      await app.handle.flush()
      expect(app.state().user).toBe('Grace')
      expect(w.everything()).toContain('Grace')
    })

    test("K10 with sync, another tab's save that is under way does not undo a reset", async () => {
      const w = world()
      w.seed({ user: 'Ada', size: 10 }, 2)
      const [one, two] = [await w.start(synced(v2)), await w.start(synced(v2))]
      const resume = w.storage.lag({ operation: 'setItem', once: true })
      const saving = one.edit({ size: 12 })
      await settled()
      const resetting = two.handle.reset()
      await settled()
      resume()
      await Promise.all([saving, resetting])
      await settled()
      expect(w.everything()).not.toContain('Ada')
    })
  },
  ['async'],
)

contract(
  (world) => {
    test('K6 with sync, a save checks the record again after a merge that had to wait', async () => {
      const w = world()
      let gate = Promise.resolve()
      const defaults = { one: 0, two: 0, three: 0 }
      const validate = (state) => gate.then(() => state)
      const release = { defaults, migrations: defineMigrations().validate(validate) }
      w.seed(defaults, 0)
      const app = await w.start(synced(release))
      let open = () => {}
      gate = new Promise((resolve) => {
        open = resolve
      })
      w.seed({ ...defaults, two: 2 }, 0)
      const saving = app.edit({ one: 1 })
      await settled()
      w.seed({ ...defaults, two: 2, three: 3 }, 0)
      open()
      await saving
      expect(w.stored().state).toEqual({ one: 1, two: 2, three: 3 })
    })
  },
  ['sync'],
)

contract((world) => {
  test("F4 with sync, a tab that could not read the index keeps its sibling's change", async () => {
    const w = world()
    w.seed({ name: 'stored' }, 1)
    const app = await w.start(synced(broken))
    await app.edit({ size: 1 })
    await (await w.start(broken)).edit({ user: 'sibling' })
    w.storage.fail({ key: `${w.key}-carryover-index`, once: true })
    await app.edit({ size: 2 })
    expect(w.everything()).toContain('sibling')
  })

  test('K8 an unsaved change outlasts two loads that overlap', async () => {
    const w = world()
    w.seed({ name: 'stored' }, 1)
    let gate
    const migrations = v1.migrations.step('user', async (draft) => {
      await gate
      return draft.no.field
    })
    const app = await w.start({ ...v2, migrations })
    const heal = w.storage.fail({ operation: 'setItem' })
    await app.edit({ user: 'unsaved' })
    gate = new Promise(() => {})
    app.handle.retry()
    await settled()
    gate = undefined
    heal()
    await app.handle.retry()
    expect(w.everything()).toContain('unsaved')
  })
})
