import { defineMigrations } from 'carryover'
import { createTransform } from 'redux-persist'
import { expect, test } from 'vitest'
import { z } from 'zod'
import { finish, idle, raise, timedBothSizes, timedContract } from './timed'

const defaults = { books: [], sort: 'title' }
const stored = { books: ['stored-book'], sort: 'title' }
const chain = defineMigrations().step('shelve', () => {})
const good = { defaults, migrations: chain }

const deep = (levels) => `${'['.repeat(levels)}${']'.repeat(levels)}`

/** Each stores a record that does not load, and gives the options that it fails with. */
const causes = {
  unreadable(w) {
    w.seed(stored, 1)
    w.storage.fail({ operation: 'getItem', key: w.key })
    return good
  },
  'too-large'(w) {
    const text = w.host.record({ ...stored, books: 0 }, 1)
    w.put(text.replace('0', deep(100_000)))
    return good
  },
  'step-failed'(w) {
    w.seed(stored, 0)
    return { defaults, migrations: defineMigrations().step('shelve', () => raise()) }
  },
  invalid(w) {
    w.seed({ ...stored, sort: 4 }, 1)
    const schema = z.object({ books: z.array(z.string()), sort: z.string() })
    return { defaults, migrations: chain.validate(schema), onInvalid: 'reject' }
  },
  newer(w) {
    w.seed(stored, 2)
    return good
  },
}

timedBothSizes((world, host, fullTest) => {
  // A lite store sets no limit of its own.
  const codes = Object.keys(causes).filter((code) => code !== 'too-large' || !world().size.isLite)

  test.each(codes)('K2 a record that is %s stays, and work goes on', async (code) => {
    const w = world()
    const options = causes[code](w)
    const record = w.text()
    for (const book of ['first', 'second']) {
      const app = await w.start(options)
      await app.edit({ books: [...app.state().books, book] })
      expect(app.report()).toMatchObject({ error: { code }, saving: 'interim' })
    }
    expect((await w.start(options)).state().books).toEqual(['first', 'second'])
    expect(w.text() === record).toBe(true)
  })

  fullTest(
    'K2 K4 a record whose read failed once is merged with what was done meanwhile',
    async () => {
      const w = world()
      w.seed(stored, 1)
      const heal = w.storage.fail({ operation: 'getItem' })
      const app = await w.start(good)
      heal()
      await app.edit({ sort: 'year' })
      expect((await w.start(good)).state()).toEqual({ ...stored, sort: 'year' })
    },
  )

  if (host.name !== 'redux') return

  const locked = (open) => createTransform((value) => value, open)

  test.each([
    ['throws', () => raise()],
    ['gives undefined', () => undefined],
    ['gives null', () => null],
  ])('K2 a transform that %s, as with no key, leaves the record for later', async (_, open) => {
    const w = world()
    const record = w.seed(stored, -1)
    const app = await w.start({ defaults, transforms: [locked(open)] })
    await app.edit({ sort: 'year' })
    expect([app.report().error?.code, w.text()]).toEqual(['unreadable', record])
    expect((await w.start({ defaults })).state().books).toEqual(stored.books)
  })

  test.each([undefined, null])(
    'K2 text for which getStoredState gives %o is set aside',
    async (nothing) => {
      const w = world()
      const record = w.seed(stored, -1)
      const app = await w.start({ defaults, getStoredState: async () => nothing })
      await app.edit({ sort: 'year' })
      expect(w.stored().state).toEqual({ ...defaults, sort: 'year' })
      expect(await finish(app.backups())).toEqual([['set-aside', record]])
    },
  )

  test('K2 nothing is set aside when getStoredState and the key are both empty', async () => {
    const w = world()
    const app = await w.start({ defaults, getStoredState: async () => undefined })
    await app.edit({ sort: 'year' })
    expect([...w.storage.data.keys()]).toEqual([w.key])
  })
})

timedContract(
  (world) => {
    test('K2 M1 a load that ends after its timeout joins the work done meanwhile', async () => {
      const w = world()
      const record = w.seed(stored, 1)
      const answer = w.storage.lag({ operation: 'getItem', key: w.key })
      const app = await w.start({ ...good, timeout: 20 })
      await app.edit({ sort: 'year' })
      expect([app.report().error.code, w.text()]).toEqual(['timeout', record])
      answer()
      await idle()
      const both = { ...stored, sort: 'year' }
      expect([app.state(), w.stored().state, app.report().error]).toEqual([both, both, undefined])
    })
  },
  ['async'],
)
