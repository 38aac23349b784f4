import { defineMigrations } from 'carryover'
import { createMemoryStorage } from 'carryover/testing'
import { expect, test, vi } from 'vitest'
import { broken, contract, settled, skip, v1, v2, wording } from './contract'

contract((world) => {
  test.each([
    [undefined, 0],
    [true, 1],
  ])('K7 with only host options and backups: %s, an upgrade makes %i', async (backups, count) => {
    const w = world()
    w.seed({ user: 'a' }, 1)
    const migrate = w.host.migrate((state) => ({ ...state, size: 2 }))
    const app = await w.start({ defaults: v2.defaults, version: 2, migrate, backups })
    expect(w.text()).toBe(w.host.record({ user: 'a', size: 2 }, 2))
    expect(await app.backups()).toHaveLength(count)
  })

  test('K7 the three newest set-aside copies are kept, apart from the other two', async () => {
    const w = world()
    w.seed({ name: 'a' }, 1)
    await (await w.start(broken)).edit({ user: 'b' })
    await w.start()
    for (const text of ['{1', '{2', '{3', '{2', '{4', '{5']) {
      skip(1000)
      w.put(text)
      await w.start()
    }
    const backups = await (await w.start()).backups()
    expect(backups.slice(0, 3).map(([, text]) => text)).toEqual(['{5', '{4', '{2'])
    expect(
      backups
        .slice(3)
        .map(([reason]) => reason)
        .sort(),
    ).toEqual(['recovery', 'upgrade'])
    expect(w.storage.data.size).toBe(7)
  })

  test('K7 a record of defaults does not displace a good backup', async () => {
    const w = world()
    const good = w.seed({ name: 'a' }, 0)
    await (await w.start(v1)).edit(v1.defaults)
    expect(await (await w.start()).backups()).toContainEqual(['upgrade', good])
  })

  test('K7 restore goes through the whole load, and backs up what it replaces', async () => {
    const w = world()
    w.seed({ name: 'a', size: 1 }, 1)
    const app = await w.start()
    await app.edit({ user: 'b', added: true })
    const replaced = w.text()
    const [{ id }] = await app.handle.listBackups()
    expect(await app.handle.restore(id)).toMatchObject({ status: 'upgraded', steps: ['user'] })
    expect(app.state()).toEqual({ user: 'a', size: 1 })
    expect(w.stored()).toMatchObject({ state: app.state(), version: 2 })
    expect(await app.backups()).toContainEqual(['set-aside', replaced])
  })

  test('K7 an unknown id changes nothing', async () => {
    const w = world()
    w.seed({ user: 'a', size: 1 }, 2)
    const app = await w.start()
    const old = w.text()
    expect((await app.handle.restore('nope')).error.message).toContain(
      wording('no-such-backup', 'listBackups'),
    )
    expect([w.text(), app.report().status]).toEqual([old, 'current'])
  })

  test('K7 backups and the interim record can go to another storage', async () => {
    const w = world()
    const other = createMemoryStorage({ async: true })
    w.seed({ name: 'a' }, 1)
    await (await w.start({ ...broken, backups: { storage: other } })).edit({ user: 'b' })
    const app = await w.start({ ...v2, backups: { storage: other } })
    expect([w.storage.data.size, (await app.backups()).length]).toEqual([1, 2])
    await app.handle.reset()
    expect(other.data.size).toBe(0)
  })

  test('K7 backups outlive a damaged index', async () => {
    const w = world()
    const old = w.seed({ name: 'a' }, 1)
    await w.start()
    w.storage.data.set(`${w.key}-carryover-index`, '{"form')
    w.put('{cut')
    expect(await (await w.start()).backups()).toEqual([
      ['set-aside', '{cut'],
      ['set-aside', old],
    ])
  })

  test('K8 a failed write is reported once, and the next change tries again', async () => {
    const w = world()
    w.seed({ user: 'a', size: 1 }, 2)
    const app = await w.start()
    const old = w.text()
    const heal = w.storage.fail({ operation: 'setItem' })
    await app.edit({ size: 2 })
    await app.edit({ size: 3 })
    await app.handle.retry()
    expect([w.text(), app.state().size]).toEqual([old, 3])
    heal()
    await app.edit({ user: 'b' })
    expect(w.stored().state).toEqual({ user: 'b', size: 3 })
    expect(app.reports.map(({ error }) => error?.code)).toEqual([
      undefined,
      'write-failed',
      undefined,
    ])
  })

  test('K8 a state that cannot be serialized is a failed write', async () => {
    const w = world()
    const app = await w.start()
    await app.edit({ size: 1 })
    expect((await app.edit({ user: 'b', size: 2n })).error.code).toBe('write-failed')
    // redux-persist saves the other slices.
    expect(w.stored().state).toEqual({ user: w.host.name === 'redux' ? 'b' : '', size: 1 })
    await app.edit({ size: 3 })
    expect(w.stored().state).toEqual({ user: 'b', size: 3 })
  })

  test("K8 in a full storage the upgrade backup gives way to the user's data", async () => {
    const w = world()
    w.seed({ name: 'a'.repeat(500) }, 1)
    const app = await w.start()
    w.storage.fill()
    const report = await app.edit({ user: 'b'.repeat(900) })
    expect(w.stored().state.user).toHaveLength(900)
    expect([report.error, await app.backups()]).toEqual([undefined, []])
  })

  test('K8 a backup whose index entry does not fit takes up no room', async () => {
    const w = world()
    const old = w.seed({ name: 'a'.repeat(500) }, 1)
    w.storage.fill({ room: old.length + 40 })
    await w.start()
    expect([w.storage.data.size, w.stored().version]).toEqual([1, 2])
  })

  test('K8 any other failure costs no backup', async () => {
    const w = world()
    w.seed({ name: 'a' }, 1)
    const app = await w.start()
    w.storage.fail({ operation: 'setItem', key: w.key })
    await app.edit({ size: 1 })
    expect(await app.backups()).toHaveLength(1)
  })

  test('K8 an upgrade goes ahead with no room for its backup, and says so', async () => {
    const w = world()
    w.seed({ name: 'a'.repeat(500) }, 1)
    w.storage.fill({ room: 200 })
    const app = await w.start()
    expect(app.report()).toMatchObject({ status: 'upgraded', saving: 'record' })
    expect(app.report().error.message).toContain(wording('no-room-for-backup', 'upgrade backup'))
    expect(w.stored().version).toBe(2)
  })

  test.each([
    ['reset()', (app) => app.handle.reset(), v2.defaults],
    ["the host's own call", (app) => app.clear(), { user: 'pending', size: 1, added: 1 }],
  ])(
    'K10 %s removes every copy and what is pending, and saving goes on',
    async (_, clear, memory) => {
      const w = world()
      w.put('{cut')
      await w.start()
      w.seed({ name: 'a' }, 0)
      await w.start(v1)
      const app = await w.start({ ...broken, saveEvery: 1 })
      await app.edit({ size: 1, added: 1 })
      app.set({ user: 'pending' })
      await clear(app)
      await app.handle.flush()
      await new Promise((resolve) => setTimeout(resolve, 5))
      expect([w.storage.data.size, app.state()]).toEqual([0, memory])
      expect(await app.edit({ size: 2 })).toMatchObject({ status: 'fresh', saving: 'record' })
      expect(w.stored().state.size).toBe(2)
    },
  )

  test.each([
    ['reset()', (app) => app.handle.reset()],
    ["the host's own call", (app) => app.clear()],
  ])('K10 K11 %s calls off a load, which still ends', async (_, clear) => {
    const w = world()
    w.seed({ user: 'a' }, 0)
    let go
    const migrations = defineMigrations().step(
      'slow',
      () => new Promise((resolve) => (go = resolve)),
    )
    const app = w.create({ ...v2, migrations })
    await settled()
    await clear(app)
    go()
    await settled()
    expect((await app.handle.whenLoaded()).status).toBe('fresh')
    expect([app.state(), w.storage.data.size, app.isOpen()]).toEqual([v2.defaults, 0, true])
  })

  test('K10 a reset that could not remove something says so', async () => {
    const w = world()
    w.seed({ name: 'a' }, 1)
    const app = await w.start()
    w.storage.fail({ operation: 'removeItem', key: `${w.key}-carryover-0` })
    expect((await app.handle.reset()).error.message).toContain(wording('not-removed', 'reset()'))
    expect(w.text()).toBeUndefined()
  })

  test("K11 a failure reaches the host's callback, opens its gate, and waits for late callers", async () => {
    const w = world()
    w.seed({ name: 'a' }, 1)
    const app = await w.start(broken)
    await settled()
    expect(app.isOpen()).toBe(true)
    expect(app.endings).toEqual([expect.any(Error)])
    expect(app.endings[0]).toMatchObject({ code: 'step-failed', cause: { message: 'bug' } })
    expect(await app.handle.whenLoaded()).toBe(app.report())
    expect(app.reports).toEqual([app.report()])
  })

  test('K11 subscribers hear each report until they stop, whatever another one throws', async () => {
    const w = world()
    vi.spyOn(console, 'error').mockImplementation(() => {})
    const app = await w.start()
    const listener = vi.fn()
    app.handle.subscribe((report) => report.no.field)
    const stop = app.handle.subscribe(listener)
    await app.handle.retry()
    stop()
    await app.handle.retry()
    expect(listener.mock.calls).toMatchObject([[{ status: 'fresh' }]])
  })

  test('K11 with no storage the store works in memory', async () => {
    const app = await world().start(v2, null)
    expect(await app.edit({ size: 1 })).toMatchObject({ status: 'fresh', saving: 'off' })
    expect([app.state().size, app.isOpen(), await app.backups()]).toEqual([1, true, []])
    expect((await app.handle.reset()).saving).toBe('off')
  })

  const refuse = (storage, key, method) => ({
    ...storage,
    [method](name, value) {
      if (name !== key) throw new Error('unknown key')
      return storage[method](name, value)
    },
  })
  const sideless = {
    'backups: false': (w) => [{ backups: false }, w.storage],
    'a storage that ignores its key': ({ storage, key }) => [
      {},
      {
        getItem: () => storage.getItem(key),
        setItem: (_, value) => storage.setItem(key, value),
        removeItem: () => storage.removeItem(key),
      },
    ],
    'a storage that reads no other key': (w) => [{}, refuse(w.storage, w.key, 'getItem')],
    'a storage that writes no other key': (w) => [{}, refuse(w.storage, w.key, 'setItem')],
    'a storage that drops other keys': ({ storage, key }) => [
      {},
      { ...storage, setItem: (name, value) => name === key && storage.setItem(key, value) },
    ],
  }
  for (const [name, setUp] of Object.entries(sideless)) {
    test.each([
      ['a step fails', (w) => w.seed({ name: 'a' }, 1)],
      ['the record is corrupt', (w) => w.put('{cut')],
    ])(`K12 with ${name}, saving is off until reset() when %s`, async (_, seed) => {
      const w = world()
      const old = seed(w)
      const [options, storage] = setUp(w)
      const app = await w.start({ ...broken, ...options }, storage)
      expect((await app.edit({ size: 1 })).saving).toBe('off')
      expect([...w.storage.data]).toEqual([[w.key, old]])
      await app.handle.reset()
      expect((await app.edit({ size: 2 })).saving).toBe('record')
      expect(w.stored().state.size).toBe(2)
    })

    test(`K12 with ${name}, an upgrade is saved`, async () => {
      const w = world()
      w.seed({ name: 'a' }, 1)
      const [options, storage] = setUp(w)
      await w.start({ ...v2, ...options }, storage)
      expect([w.storage.data.size, w.stored().state.user]).toEqual([1, 'a'])
    })
  }
})
