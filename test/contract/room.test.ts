import { defineMigrations } from 'carryover'
import { expect, test } from 'vitest'
import { expectAsOnHost } from './besideHost'
import { finish, raise, timedContract } from './timed'

const defaults = { text: '' }
const upgrading = { defaults, migrations: defineMigrations().step('tidy', () => {}) }
const failing = { defaults, migrations: defineMigrations().step('tidy', () => raise()) }
const long = (letter, length = 5000) => ({ text: letter.repeat(length) })

/** Starts a store that has a set-aside backup and an upgrade backup, of 5,000 characters each. */
const startWithBackups = async (w, on?) => {
  w.put(`{${long('c').text}`)
  await w.start(upgrading, on)
  w.seed(long('u'), 0)
  const app = await w.start(upgrading, on)
  expect(await reasonsOf(app)).toEqual(['set-aside', 'upgrade'])
  return app
}

const reasonsOf = async (app) => (await finish(app.backups())).map(([reason]) => reason).sort()

/** The same storage, whose writes fail with `error` in place of its own. */
const failingWith = (w, error) => ({
  ...w.storage,
  setItem(key, text) {
    const rethrow = () => {
      throw error
    }
    try {
      return w.storage.setItem(key, text)?.catch(rethrow)
    } catch {
      rethrow()
    }
  },
})

timedContract((world, host) => {
  test.each([
    ['Web Storage', new DOMException('', 'QuotaExceededError')],
    ['SQLite', new Error('database or disk is full (code 13 SQLITE_FULL)')],
    ['a file system', new Error('ENOSPC: no space left on device, write')],
    ['an extension', new Error('QUOTA_BYTES quota exceeded')],
  ])('H4 when %s is full, the expendable backup goes first, then the rest', async (_, error) => {
    const w = world()
    const app = await startWithBackups(w, failingWith(w, error))
    w.storage.fill()
    await app.edit(long('n', 8000))
    expect([w.stored().state, await reasonsOf(app)]).toEqual([long('n', 8000), ['set-aside']])
    await app.edit(long('n', 13_000))
    expect([w.stored().state, await reasonsOf(app)]).toEqual([long('n', 13_000), []])
    expect(app.report().error).toBeUndefined()
  })

  test('H4 only an expendable backup gives way to a failure with no reason', async () => {
    const w = world()
    const app = await startWithBackups(w, failingWith(w, undefined))
    w.storage.fill()
    await app.edit(long('n', 8000))
    await app.edit(long('n', 13_000))
    expect([w.stored().state, await reasonsOf(app)]).toEqual([long('n', 8000), ['set-aside']])
    expect(app.report().error.code).toBe('write-failed')
  })

  test.each([
    'This request exceeds the MAX_WRITE_OPERATIONS_PER_MINUTE quota.',
    'MAX_WRITE_OPERATIONS_PER_HOUR quota exceeded',
    'The connection is closing.',
  ])('H4 "%s" is no want of room, and costs no backup', async (message) => {
    const w = world()
    const app = await startWithBackups(w)
    const heal = w.storage.fail({ operation: 'setItem', error: new Error(message) })
    await app.edit({ text: 'new' })
    expect(app.report().error.code).toBe('write-failed')
    heal()
    expect(await reasonsOf(app)).toEqual(['set-aside', 'upgrade'])
  })

  test("H4 one store's backups give way to another's data, the expendable first", async () => {
    const w = world()
    const owner = await startWithBackups(w)
    const neighbour = await w.start({ defaults, name: 'neighbour' })
    w.storage.fill()
    await neighbour.edit(long('n', 3000))
    expect(await reasonsOf(owner)).toEqual(['set-aside'])
    await neighbour.edit(long('n', 8000))
    expect((await w.start({ defaults, name: 'neighbour' })).state()).toEqual(long('n', 8000))
    expect(w.stored().state).toEqual(long('u'))
  })

  test('H4 the backups in another storage stay', async () => {
    const elsewhere = await startWithBackups(world())
    const w = world()
    const app = await w.start({ defaults })
    w.storage.fill()
    await app.edit(long('n'))
    expect(app.report().error.code).toBe('write-failed')
    expect(await reasonsOf(elsewhere)).toEqual(['set-aside', 'upgrade'])
  })

  test('H4 an interim record is live data, and does not give way', async () => {
    const w = world()
    const record = w.seed(long('r'), 0)
    await (await w.start(failing)).edit(long('i'))
    const neighbour = await w.start({ defaults, name: 'neighbour' })
    w.storage.fill()
    await neighbour.edit(long('n', 3000))
    w.storage.heal()
    expect([w.text(), (await w.start(failing)).state()]).toEqual([record, long('i')])
  })

  test('H4 a record that grows in its upgrade has the room that it has on the host', () =>
    expectAsOnHost(world, long('u', 10_000), async (w) => {
      w.seed(long('u'), 0)
      w.storage.fill({ room: 6000 })
      const migrate = host.migrate(({ text }) => ({ text: text + text }))
      await w.start({ defaults, version: 1, migrate, backups: true })
      return w.stored().state
    }))

  if (host.name !== 'zustand') return

  test('H4 records that a new version discards never crowd out the present one', () =>
    expectAsOnHost(world, ['1', '2', '3', '4', '5'], async (w) => {
      w.storage.fill({ room: 12_000 })
      const saved = []
      for (const version of [1, 2, 3, 4, 5]) {
        await (await w.start({ defaults, version })).edit(long(`${version}`))
        saved.push(w.stored().state.text[0])
      }
      return saved
    }))
})
