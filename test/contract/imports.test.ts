import { defineMigrations, storedAt, upgrade } from 'carryover'
import { createMemoryStorage } from 'carryover/testing'
import { expect, test } from 'vitest'
import { z } from 'zod'
import { broken, contract, DAY, skip, v1, v2 } from './contract'
import { hosts } from './hosts'
import { brokenNotesApp, fixedNotesApp, note } from './notesApp'

const [zustand, redux] = hosts
const from = (...importFrom) => ({ ...v2, importFrom })
const old = { name: 'a', size: 1 }
const now = { user: 'a', size: 1 }

contract((world) => {
  test.each([
    ['a Zustand record', zustand.record(old, 1)],
    ['a redux-persist record', redux.record(old, -1)],
    ['plain JSON', JSON.stringify(old)],
  ])('F3 %s is upgraded, saved and backed up, and then removed', async (_, text) => {
    const w = world()
    w.storage.data.set('former', text)
    const app = await w.start(from(storedAt('empty'), storedAt('former')))
    expect([app.report().status, app.state(), w.stored().state]).toEqual(['upgraded', now, now])
    expect(w.storage.data.has('former')).toBe(false)
    expect(w.host.read((await app.backups())[0][1]).state).toEqual(old)
    w.storage.calls.length = 0
    await w.start(from(storedAt('former')))
    expect(w.storage.calls.filter(({ key }) => key === 'former')).toEqual([])
  })

  test('F3 a source in another storage stays until the record is written', async () => {
    const w = world()
    const storage = createMemoryStorage({ entries: { former: w.host.record(now, 2) } })
    const heal = w.storage.fail({ operation: 'setItem' })
    const app = await w.start(from(storedAt('former', { storage })))
    expect([app.state(), app.report().error.code, storage.data.size]).toEqual([
      now,
      'write-failed',
      1,
    ])
    heal()
    await app.handle.flush()
    expect([w.stored().state, storage.data.size]).toEqual([now, 0])
  })

  test('F3 a key that holds a record imports nothing', async () => {
    const w = world()
    w.seed({ user: 'own', size: 2 }, 2)
    w.storage.data.set('former', JSON.stringify(old))
    expect((await w.start(from(storedAt('former')))).state().user).toBe('own')
    expect(w.storage.data.has('former')).toBe(true)
  })

  test('F3 `format` says that a state of its own called "state" is no record', async () => {
    const w = world()
    w.storage.data.set('former', '{"state":{"open":true}}')
    const app = await w.start(from(storedAt('former', { format: 'json' })))
    expect(app.state().state).toEqual({ open: true })
  })

  test.each([
    ['a path', { pick: 'prefs' }, 1],
    ['a function', { pick: (root) => root.prefs }, 1],
    ['a version of its own', { pick: 'prefs', version: 1 }, 40],
  ])(
    'F3 K10 a slice picked by %s leaves its source, and stays gone after a reset',
    async (_, options, version) => {
      const w = world()
      const root = redux.record({ prefs: old, cart: [] }, version)
      w.storage.data.set('persist:root', root)
      const release = from(storedAt('persist:root', options))
      const app = await w.start(release)
      expect(app.state()).toEqual(now)
      await app.handle.reset()
      expect((await w.start(release)).report().status).toBe('fresh')
      expect(w.storage.data.get('persist:root')).toBe(root)
    },
  )

  test('F3 K10 a picked slice stays gone after a reset on a full storage', async () => {
    const w = world()
    w.storage.data.set('root', JSON.stringify({ prefs: old }))
    const release = from(storedAt('root', { pick: 'prefs' }))
    const app = await w.start(release)
    w.storage.fill()
    expect((await app.handle.reset()).error).toBeUndefined()
    expect((await w.start(release)).state()).toEqual(v2.defaults)
  })

  test('F3 K10 a second source does not take over after a reset', async () => {
    const w = world()
    for (const key of ['first', 'second']) w.storage.data.set(key, JSON.stringify(old))
    const release = from(storedAt('first'), storedAt('second'))
    await (await w.start(release)).clear()
    expect((await w.start(release)).state()).toEqual(v2.defaults)
  })

  test.each([
    ['unreadable', (w) => w.storage.fail({ key: 'former' })],
    ['corrupt', (w) => w.storage.data.set('former', '{"name":')],
    ['newer', (w) => w.storage.data.set('former', zustand.record(old, 9))],
    ['step-failed', () => {}, broken],
  ])('F3 a source that is %s is not an empty one', async (code, spoil, release = v2) => {
    const w = world()
    for (const key of ['former', 'other']) w.storage.data.set(key, JSON.stringify(old))
    spoil(w)
    const text = w.storage.data.get('former')
    const options = from(storedAt('former'), storedAt('other'))
    const app = await w.start({ ...options, ...release })
    await app.edit({ size: 5 })
    expect([app.report().error.code, w.text(), w.storage.data.get('former')]).toEqual([
      code,
      undefined,
      text,
    ])
    w.storage.heal()
    w.storage.data.set('former', JSON.stringify(old))
    expect((await w.start(options)).state()).toEqual(now)
  })

  test('F3 K4 after 30 days of use, the interim record stands in for a source that never loads', async () => {
    const w = world()
    w.storage.data.set('former', '{"name":')
    const app = await w.start(from(storedAt('former')))
    for (let day = 1; day <= 30; day++, skip(DAY)) await app.edit({ size: day === 30 ? 5 : -day })
    expect((await w.start(from(storedAt('former')))).report()).toMatchObject({ status: 'current' })
    expect([w.stored().state.size, w.storage.data.get('former')]).toEqual([5, '{"name":'])
  })

  test.each([
    ['as it was', String],
    [
      'saved again by an editor',
      (text) => `\uFEFF${JSON.stringify(JSON.parse(text), null, 4).replaceAll('\n', '\r\n')}`,
    ],
  ])("F6 an older release's export, %s, imports", async (_, resave) => {
    const source = await world().start(v1)
    source.set(old)
    const text = await source.handle.exportText()
    const w = world()
    const app = await w.start()
    expect(await app.handle.importText(resave(text))).toMatchObject({ status: 'upgraded' })
    expect([app.state(), w.stored().state]).toEqual([now, now])
  })

  test('F6 a store with nothing stored, or with a change that it cannot save, exports its state', async () => {
    const w = world()
    const app = await w.start()
    expect(w.host.read(await app.handle.exportText())).toMatchObject({
      state: v2.defaults,
      version: 2,
    })
    await app.edit({ size: 1 })
    w.storage.fill()
    await app.edit({ user: 'unsaved' })
    expect(w.host.read(await app.handle.exportText()).state.user).toBe('unsaved')
  })

  const schema = z.object({ user: z.string(), size: z.number() })
  test.each([
    ['cut off', 'corrupt', (host) => host.record(now, 2).slice(0, -4)],
    ['empty', 'corrupt', () => ''],
    ['an empty object', 'corrupt', () => '{}'],
    ['no text', 'corrupt', () => undefined],
    ['other JSON', 'corrupt', () => '{"dependencies":{"react":"19"}}'],
    ["the other host's", 'corrupt', (host) => hosts.find((other) => other !== host).record(now, 2)],
    ["another store's", 'corrupt', (host) => host.record({ cart: [1] }, 0)],
    ['invalid', 'invalid', (host) => host.record({ user: 1, size: 1 }, 2)],
    ['newer', 'newer', (host) => host.record(now, 3)],
    ['invalidated', 'too-old', (host) => host.record(now, 2, { format: 1, tag: 'old' })],
  ])('F6 an import that is %s changes nothing, and says why', async (_, code, make) => {
    const w = world()
    const migrations = v2.migrations.validate(schema)
    const app = await w.start({
      ...v2,
      migrations,
      onInvalid: 'reject',
      invalidate: { tag: 'new' },
    })
    await app.edit({ user: 'own' })
    const before = [app.state(), app.report(), [...w.storage.data]]
    expect((await app.handle.importText(make(w.host))).error.code).toBe(code)
    expect([app.state(), app.report(), [...w.storage.data]]).toEqual(before)
  })

  test('F6 an import takes the place of a record that cannot load, and of its interim record', async () => {
    const w = world()
    const stuck = w.seed(old, 1)
    const app = await w.start(broken)
    await app.edit({ user: 'meanwhile' })
    expect(await app.handle.importText(w.host.record(now, 2))).toMatchObject({ saving: 'record' })
    expect(await app.backups()).toContainEqual(['set-aside', stuck])
    expect(w.everything()).toContain('meanwhile')
    expect((await w.start(broken)).state()).toEqual(now)
  })

  test('F6 K12 with no backups, an import replaces only a record that has loaded', async () => {
    const w = world()
    const stuck = w.seed(old, 1)
    const text = w.host.record({ user: 'imported' }, 2)
    const app = await w.start({ ...broken, backups: false })
    expect([(await app.handle.importText(text)).error.code, w.text()]).toEqual([
      'write-failed',
      stuck,
    ])
    await (await w.start({ ...v2, backups: false })).handle.importText(text)
    expect(w.stored().state.user).toBe('imported')
  })

  test('F6 a store that is a dictionary takes any keys', async () => {
    const w = world()
    const app = await w.start({ defaults: {}, migrations: defineMigrations() })
    await app.handle.importText(w.host.record({ any: 1 }, 0))
    expect(app.state()).toEqual({ any: 1 })
  })
})

contract((world) => {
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

  test('F3 an interim record of 30 days does not cost a source that has yet to load', async () => {
    const w = world()
    w.storage.data.set('former', w.host.record({ user: '', notes: [note('old')] }, 1))
    const importFrom = [storedAt('former')]
    for (let day = 0; day <= 30; day++) {
      await (await w.start({ ...brokenNotesApp, importFrom })).edit({ notes: [note(day)] })
      skip(DAY)
    }
    const app = await w.start({ ...fixedNotesApp, importFrom })
    expect(app.state().notes).toContainEqual(note('old'))
  })
})

contract((world) => {
  test('F3 a pick function finds the fields that the old store has removed in a step', async () => {
    const w = world()
    w.seed({ theme: 'dark', lang: 'fr' }, 0)
    const migrations = defineMigrations().step('move', (draft) => void delete draft.lang)
    await w.start({ defaults: { theme: 'light' }, migrations })
    const pick = ({ lang, theme, zone }) => ({ lang, theme, zone })
    const importFrom = [storedAt(w.key, { pick, version: 0 })]
    const defaults = { lang: 'en', theme: 'light', zone: 'UTC' }
    const app = await w.start({ name: 'locale', defaults, version: 0, importFrom })
    expect(app.state()).toEqual({ lang: 'fr', theme: 'dark', zone: 'UTC' })
  })

  test('F6 importText takes what upgrade() gives', async () => {
    const app = await world().start()
    const result = await upgrade(v2.migrations, { state: old, version: 1 })
    expect((await app.handle.importText(JSON.stringify(result))).error).toBeUndefined()
    expect(app.state()).toEqual(now)
  })

  test("F6 an old export is taken if the steps make the store's fields of it, and no other is", async () => {
    const w = world()
    const migrations = defineMigrations().step('servers', (draft) => {
      draft.servers = (draft.ports ?? []).map((port) => ({ port }))
    })
    const { handle, state } = await w.start({ defaults: { servers: [] }, migrations })
    expect((await handle.importText(w.host.record({ ports: [8] }, 0))).error).toBeUndefined()
    expect((await handle.importText(w.host.record({ songs: [1] }, 0))).error.code).toBe('corrupt')
    expect(state().servers).toEqual([{ port: 8 }])
  })
})
