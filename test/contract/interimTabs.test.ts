import { expect, test } from 'vitest'
import { broken, contract, isAcknowledged, settled, skip, synced, v1, v2 } from './contract'
import { brokenNotesApp, fixedNotesApp, note, notesApp } from './notesApp'
import { raise } from './timed'

// Several tabs, or several interim records, beside one record that does not load.

contract((world) => {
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

  test('F4 with sync, a change on the interim record is saved or reported when the key looks empty', async () => {
    const w = world()
    w.seed({ name: 'Ada', size: 10 }, 1)
    const app = await w.start(synced(broken))
    w.storage.lookEmpty({ key: w.key })
    const report = await app.edit({ user: 'Grace' })
    expect(isAcknowledged(report)).toBe(w.everything().includes('Grace'))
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

  test('M2 a tab that has never seen the record stays blind after a merge', async () => {
    const w = world()
    w.seed({ user: 'Ada', notes: [note('ada')] }, 1)
    const blind = await w.start(brokenNotesApp)
    await blind.edit({ notes: [] })
    await w.start(fixedNotesApp)
    await blind.edit({ user: 'Grace', notes: [note('grace')] })
    expect((await w.start({ ...fixedNotesApp, owner: undefined })).state()).toEqual({
      user: 'Ada',
      notes: [note('ada')],
    })
  })

  test('K4 the work of three tabs on a broken release is all merged', async () => {
    const w = world()
    w.seed({ user: '', notes: [] }, 1)
    const tabs = await Promise.all(['a', 'b', 'c'].map(() => w.start(brokenNotesApp)))
    for (const [id, tab] of tabs.entries()) await tab.edit({ notes: [note(id)] })
    const { notes } = (await w.start(fixedNotesApp)).state()
    expect(notes.map(({ id }) => id).sort()).toEqual([0, 1, 2])
  })

  test('K4 two interim records are both shown in place of a corrupt record', async () => {
    const w = world()
    w.seed({ user: '', notes: [] }, 1)
    const tabs = [await w.start(brokenNotesApp), await w.start(brokenNotesApp)]
    for (const [id, tab] of tabs.entries()) await tab.edit({ notes: [note(id)] })
    w.put('{"cut off')
    const { notes } = (await w.start(fixedNotesApp)).state()
    expect(notes.map(({ id }) => id).sort()).toEqual([0, 1])
  })

  test('F4 with sync, a save ends although a listed interim record has an empty slot', async () => {
    const w = world()
    w.seed({ user: '', notes: [] }, 1)
    await (await w.start(brokenNotesApp)).edit({ user: 'Ada' })
    w.storage.data.delete(`${w.key}-carryover-0`)
    skip(1000)
    let writes = 0
    const setItem = (key, text) => w.storage.setItem(++writes > 50 ? raise() : key, text)
    const app = await w.start(synced(brokenNotesApp), { ...w.storage, setItem })
    expect((await app.edit({ user: 'Grace' })).saving).toBe('interim')
    expect(writes).toBeLessThan(10)
  })

  test('K9 an interim record that did not load at a merge is not taken as merged', async () => {
    const w = world()
    w.seed({}, 9)
    await (await w.start(notesApp)).edit({ notes: [note('older')] })
    await (await w.start(brokenNotesApp)).edit({ notes: [note('newer')] })
    w.seed({ user: '', notes: [] }, 2)
    const heal = w.storage.fail({ operation: 'removeItem' })
    await w.start(brokenNotesApp)
    heal()
    const { notes } = (await w.start(fixedNotesApp)).state()
    expect(notes.map(({ id }) => id).sort()).toEqual(['newer', 'older'])
  })
})

contract(
  (world) => {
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
  },
  ['async'],
)
