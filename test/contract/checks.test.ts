import { acrossTabs, defineMigrations } from 'carryover'
import { expect, test, vi } from 'vitest'
import { broken, contract, settled, synced, v1, v2 } from './contract'
import { oddIn, refusesOtherKeys, showsLate } from './oddStorages'

// What a save does about the text that it finds under the key.

contract((world) => {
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

  test('H2 with sync, a long burst on a storage that shows writes late keeps every change', async () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
    const w = world()
    w.seed({ notes: [] }, 0)
    const app = w.create(
      { defaults: { notes: [] }, version: 0, sync: acrossTabs() },
      oddIn(w, showsLate),
    )
    await vi.runAllTimersAsync()
    const notes = Array.from({ length: 60 }, (_, id) => ({ id }))
    for (const note of notes) {
      await app.edit({ notes: [...app.state().notes, note] })
      await vi.advanceTimersByTimeAsync(1)
    }
    await vi.runAllTimersAsync()
    expect(app.state().notes).toEqual(notes)
    expect(w.stored().state.notes).toEqual(notes)
  })

  test('H2 K4 a merge with a conflict goes ahead where its backup shows late', async () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
    const w = world()
    const settle = async (app) => {
      await vi.runAllTimersAsync()
      return app
    }
    w.seed({ name: 'Ada', size: 11 }, 1)
    const stale = await settle(w.create(v1, oddIn(w, showsLate)))
    await settle(w.create(v2, oddIn(w, showsLate)))
    w.seed({ user: 'Ada', size: 12 }, 2)
    await settle(stale.set({ size: 13 }))

    const app = await settle(w.create(v2, oddIn(w, showsLate)))
    expect([app.state().size, app.report().conflicts]).toEqual([13, ['size']])
    expect(w.stored().state).toEqual({ user: 'Ada', size: 13 })
    expect(w.everything()).toContain(w.host.record({ user: 'Ada', size: 12 }, 2))
  })

  test('K2 a save goes to the interim record when a newer one has only looked gone', async () => {
    const w = world()
    w.seed({ user: 'Ada', size: 10 }, 2)
    const old = await w.start(v1)
    w.storage.lookEmpty({ key: w.key, once: true })
    await old.edit({ name: 'Grace' })
    await settled()
    expect(w.stored()).toMatchObject({ state: { user: 'Ada' }, version: 2 })
    expect((await w.start(v1)).state().name).toBe('Grace')
  })

  test('K2 a record that does not load, and the work beside it, outlast one empty read', async () => {
    const w = world()
    const record = w.seed({ name: 'Ada', size: 10, theme: 'light' }, 1)
    const defaults = { ...v2.defaults, theme: 'light' }
    const app = await w.start({ ...broken, defaults })
    await app.edit({ size: 12 })
    w.storage.lookEmpty({ key: w.key, once: true })
    await app.edit({ theme: 'dark' })
    await settled()
    expect(w.text()).toBe(record)
    const fixed = await w.start({ ...v2, defaults })
    expect(fixed.state()).toEqual({ user: 'Ada', size: 12, theme: 'dark' })
  })

  test('K6 a join with what is only in memory goes ahead where no backup can be made', async () => {
    vi.stubGlobal('document', {})
    const w = world()
    const app = await w.start(v2, oddIn(w, refusesOtherKeys))
    w.seed({ user: 'Ada', size: 11 }, 2)
    await app.edit({ size: 12 })
    expect([app.state().size, w.stored().state.size]).toEqual([12, 12])
  })

  test('K6 work survives a key that fails, then looks empty, and then shows its record', async () => {
    const w = world()
    w.seed({ user: 'Ada', size: 10 }, 2)
    const heal = w.storage.fail({ operation: 'getItem', key: w.key })
    const app = await w.start()
    heal()
    w.storage.lookEmpty({ key: w.key, once: true })
    await app.edit({ size: 12 })
    await settled()
    expect(app.state()).toEqual({ user: 'Ada', size: 12 })
    expect(w.stored().state).toEqual({ user: 'Ada', size: 12 })
  })

  test("K6 in a browser, a save over an older release's record is announced", async () => {
    vi.stubGlobal(
      'BroadcastChannel',
      class {
        postMessage() {}
      },
    )
    const w = world()
    w.seed({ name: 'Ada', size: 10 }, 1)
    const [old, app] = [await w.start(v1), await w.start(v2)]
    await old.handle.restore((await old.handle.listBackups())[0].id)
    await old.edit({ size: 11 })
    await app.edit({ user: 'Grace' })
    await old.edit({ size: 12 })
    await settled()
    expect(w.stored()).toMatchObject({ state: { user: 'Grace' }, version: 2 })
  })
})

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

    test('K3 a save does not replace a cut-off record that it could not set aside', async () => {
      const w = world()
      const app = await w.start()
      await app.edit({ user: 'Ada' })
      w.put('{"cut off')
      w.storage.fail({ operation: 'setItem', key: `${w.key}-carryover-0`, once: true })
      await app.edit({ size: 12 })
      expect(w.everything()).toContain('cut off')
    })
  },
  ['sync'],
)
