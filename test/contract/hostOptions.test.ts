import { defineMigrations } from 'carryover'
import { REHYDRATE } from 'redux-persist'
import { expect, test, vi } from 'vitest'
import { expectAsOnHost, worldOn } from './besideHost'
import { delay, finish, idle, raise, timedBothSizes, timedContract } from './timed'

const defaults = { score: 0, level: 'easy' }
const stored = { score: 7, level: 'hard' }
const app = { defaults, version: 1 }

timedBothSizes((world, host, fullTest) => {
  const isRedux = host.name === 'redux'

  fullTest.each(['2.1.0', 'beta', '', '3', 0.5, -7, null, Number.NaN, true])(
    'H3 a store with the version %o finds its state again',
    (version) =>
      expectAsOnHost(world, stored, async (w) => {
        await (await w.start({ defaults, version })).edit(stored)
        return (await w.start({ defaults, version })).state()
      }),
  )

  fullTest.each([
    ['1.9.0', '1.10.0'],
    ['2.0.0', '1.0.0'],
    ['next', 1],
  ])('H3 from version %o to %o, the host decides about migrate', (first, second) =>
    expectAsOnHost(world, { score: 8, level: isRedux ? 'migrated' : 'hard' }, async (w) => {
      const migrate = host.migrate((state) => ({ ...state, level: 'migrated' }))
      await (await w.start({ defaults, version: first })).edit(stored)
      await (await w.start({ defaults, version: second, migrate })).edit({ score: 8 })
      return w.stored().state
    }),
  )

  test.each([0, 2])('H3 a migrate that throws for version %i leaves the defaults', (version) =>
    expectAsOnHost(world, defaults, async (w) => {
      w.seed(stored, version)
      return (await w.start({ ...app, migrate: host.migrate(() => raise()) })).state()
    }),
  )

  test('H3 a mock that answers every key alike loads in one round trip, and saves', () =>
    expectAsOnHost(world, [true, stored, 8], async (w) => {
      const mock = {
        getItem: () => delay(100).then(() => host.record(stored, 1)),
        setItem: vi.fn(async () => {}),
        removeItem: vi.fn(async () => {}),
      }
      const { isOpen, state, edit } = w.create(app, mock)
      await idle(100)
      const loaded = [isOpen(), state()]
      await edit({ score: 8 })
      const [key, text] = mock.setItem.mock.lastCall ?? []
      return [...loaded, key === w.key && host.read(text).state.score]
    }))

  test.each([
    ['nothing', null, defaults],
    ['an older record', host.record(stored, 0), { ...stored, score: 70 }],
  ])('H3 a mock that has %s for every key loads in one round trip', (_, answer, expected) =>
    expectAsOnHost(world, expected, async (w) => {
      const mock = { getItem: () => delay(100).then(() => answer), setItem() {}, removeItem() {} }
      const migrate = host.migrate((state) => ({ ...state, score: 70 }))
      const { isOpen, state } = w.create({ ...app, migrate }, mock)
      await idle(100)
      return isOpen() && state()
    }),
  )
})

timedContract(
  (world) => {
    test.each([null, 0])('H3 with timeout: %o, a load takes as long as it takes', (timeout) =>
      expectAsOnHost(world, [false, stored], async (w) => {
        w.seed(stored, 1)
        const answer = w.storage.lag({ operation: 'getItem' })
        const { isOpen, state } = await w.start({ ...app, timeout })
        await vi.advanceTimersByTimeAsync(600_000)
        const wasOpen = isOpen()
        answer()
        await idle()
        return [wasOpen, state()]
      }),
    )
  },
  ['async'],
)

const reduxTests = (world) => {
  const late = (matches) => () => (next) => (action) =>
    matches(action) ? void setTimeout(() => next(action), 20) : next(action)
  const dropping = (matches) => () => (next) => (action) => matches(action) || next(action)
  const isRehydrate = (action) => action.type === REHYDRATE

  test.each([
    ['REHYDRATE', late(isRehydrate)],
    ['every action', late(() => true)],
  ])('H3 a middleware may put off %s', (_, middleware) =>
    expectAsOnHost(world, Array(2).fill({ ...stored, score: 8 }), async (w) => {
      w.seed(stored, 1)
      const { edit, state } = await w.start({ ...app, middleware: [middleware] })
      await idle()
      await edit({ score: 8 })
      return [state(), w.stored().state]
    }),
  )

  test('H3 a change made while REHYDRATE is put off does not replace the record', () =>
    expectAsOnHost(world, [stored, stored], async (w) => {
      w.seed(stored, 1)
      const { edit, state } = w.create({ ...app, middleware: [late(isRehydrate)] })
      await idle(5)
      await edit({})
      return [state(), w.stored().state]
    }))

  test('H3 a middleware that drops REHYDRATE leaves the record as it is', () =>
    expectAsOnHost(world, [true, stored], async (w) => {
      w.seed(stored, 1)
      const { edit, isOpen } = await w.start({ ...app, middleware: [dropping(isRehydrate)] })
      await edit({ score: 8 })
      return [isOpen(), w.stored().state]
    }))

  const cycle = {}
  cycle.self = cycle

  test.each([
    ['a cycle', cycle],
    ['a BigInt', { total: 1n }],
    ['a toJSON that throws', { toJSON: () => raise() }],
  ])('H3 a slice with %s does not keep the others from being saved', (_, level) =>
    expectAsOnHost(world, { score: 9, level: 'hard' }, async (w) => {
      w.seed(stored, 1)
      const { edit } = await w.start(app)
      await edit({ level, score: 8 })
      await edit({ score: 9 })
      return (await w.start(app)).state()
    }),
  )
}

const withNestedGetter = (_set, get) => ({
  score: 0,
  computed: {
    get doubled() {
      return get().score * 2
    },
  },
})

const zustandTests = (world, fullTest) => {
  test.each([0, 2])('H3 a record of version %i is not loaded when there is no migrate', (version) =>
    expectAsOnHost(world, [defaults, { ...defaults, score: 1 }], async (w) => {
      w.seed(stored, version)
      const { edit, state } = await w.start(app)
      const loaded = state()
      await edit({ score: 1 })
      return [loaded, (await w.start(app)).state()]
    }),
  )

  fullTest('H3 on a server no callback runs', () =>
    expectAsOnHost(world, [[], 1], async (w) => {
      const called = []
      const names = ['onRehydrateStorage', 'merge', 'migrate', 'partialize']
      const callbacks = names.map((name) => [name, () => void called.push(name)])
      const options = { ...app, ...Object.fromEntries(callbacks), storage: undefined }
      const { edit, state } = await w.start(options)
      await edit({ score: 1 })
      return [called, state().score]
    }),
  )

  test.each([
    ['all of the state', {}],
    ['a part', { partialize: ({ score }) => ({ score }) }],
  ])('H3 a getter that calls get() does not stop a store that persists %s', (_, options) =>
    expectAsOnHost(world, [true, 7, 8], async (w) => {
      w.seed({ score: 7 }, 1)
      const creator = (_set, get) => ({
        score: 0,
        get doubled() {
          return get().score * 2
        },
      })
      // The host itself can read such a getter only once `create` has returned.
      const started = await w.start({ ...app, ...options, creator, skipHydration: !w.isAsync })
      if (!w.isAsync) await finish(started.store.persist.rehydrate())
      expect(started.handle?.getReport().error).toBeUndefined()
      const loaded = [started.isOpen(), started.state().score]
      await started.edit({ score: 8 })
      return [...loaded, w.stored().state.score]
    }),
  )

  fullTest.each([
    ['all of the state', {}],
    ['a part', { partialize: ({ score }) => ({ score }) }],
  ])('H3 nor does a nested getter stop one that persists %s', (_, options) =>
    expectAsOnHost(world, [14, 8], async (w) => {
      w.seed({ score: 7 }, 1)
      const { state, edit } = await w.start({ ...app, ...options, creator: withNestedGetter })
      const { doubled } = state().computed
      await edit({ score: 8 })
      return [doubled, w.stored().state.score]
    }),
  )

  test('H3 nor does it stop a store that has migrations', async () => {
    const w = worldOn(world().size, world())
    w.seed({ score: 7 }, 0)
    const migrations = defineMigrations().step('next', () => {})
    const { handle, state } = await w.start({ creator: withNestedGetter, migrations })
    expect([handle.getReport().error, state().score]).toEqual([undefined, 7])
  })
}

timedBothSizes((world, host, fullTest) =>
  (host.name === 'redux' ? reduxTests : zustandTests)(world, fullTest),
)
