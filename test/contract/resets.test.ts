import { expect, test } from 'vitest'
import { contract, settled, synced, v1, v2 } from './contract'
import { note, notesApp } from './notesApp'

// What a reset or a logout leaves, in this tab and in others.

contract((world) => {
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

  test('K10 reset() reports a copy that it could neither remove nor read', async () => {
    const w = world()
    w.seed({ name: 'Ada', size: 10 }, 1)
    const app = await w.start()
    w.storage.fail({ key: `${w.key}-carryover-0` })
    expect((await app.handle.reset()).error?.code).toBe('write-failed')
  })

  test('K10 reset() removes the copies of a storage that cannot be read', async () => {
    const w = world()
    w.seed({ name: 'Ada', size: 10 }, 1)
    await w.start()
    w.storage.fail({ operation: 'getItem' })
    const app = await w.start()
    await app.handle.reset()
    expect(w.everything()).not.toContain('Ada')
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
    test("K10 with sync, a save to the interim record before the news of another tab's reset leaves no copy", async () => {
      const w = world()
      const old = await w.start(synced(v1))
      await old.edit({ name: 'Ada' })
      const app = await w.start(synced(v2))
      await old.edit({ size: 11 })
      await settled()
      expect(old.report().saving).toBe('interim')
      await Promise.all([app.handle.reset(), app.edit({ size: 13 }), old.edit({ size: 12 })])
      await settled()
      expect(w.everything()).not.toContain('Ada')
    })

    test("K10 with sync, a save to the record before the news of another tab's reset does not undo it", async () => {
      const w = world()
      w.seed({ user: 'Ada', size: 10 }, 2)
      const [one, two] = [await w.start(synced(v2)), await w.start(synced(v2))]
      await Promise.all([one.handle.reset(), two.edit({ size: 12 })])
      await settled()
      expect(w.everything()).not.toContain('Ada')
    })

    test("M4 with sync, a logout by state takes another tab's unseen note with it", async () => {
      const w = world()
      w.seed({ user: 'Ada', notes: [note('a')] }, 1)
      const [one, two] = [await w.start(synced(notesApp)), await w.start(synced(notesApp))]
      await Promise.all([one.edit({ notes: [note('a'), note('b')] }), two.edit(notesApp.defaults)])
      await settled()
      expect(w.stored().state).toEqual(notesApp.defaults)
    })
  },
  ['sync'],
)
