import { createRequire } from 'node:module'
import { ActionCreators, instrument } from '@redux-devtools/instrument'
import { createMemoryStorage } from 'carryover/testing'
import { PERSIST, REHYDRATE } from 'redux-persist'
import { describe, expect, test, vi } from 'vitest'
import { expectAsOnHost } from '../contract/besideHost'
import { hosts } from '../contract/hosts'
import { sizes } from '../contract/sizes'
import { idle, useFakeClock } from '../contract/timed'

const require = createRequire(import.meta.url)

/** redux-state-sync knows a tab by its module, so each tab gets a copy. */
const loadStateSync = () => {
  delete require.cache[require.resolve('redux-state-sync')]
  return require('redux-state-sync')
}

let channels = 0

const host = hosts.find(({ name }) => name === 'redux')

const app = { defaults: { count: 0, name: '' }, version: 1 }
const stored = { count: 5, name: 'ann' }

/** Adds an action that gives another result when it is applied twice. */
const counting = (reducer) => (state, action) =>
  reducer(
    state,
    action.type === 'count' ? { type: 'set', patch: { count: state.count + 1 } } : action,
  )

const setups = sizes.flatMap((size) => ['sync', 'async'].map((kind) => [size.name, kind, size]))

describe.each(setups)('%s, %s storage', (_name, kind, size) => {
  useFakeClock()

  const world = () => {
    const storage = createMemoryStorage({ async: kind === 'async' })
    return {
      host,
      size,
      storage,
      seed: (state, version) => storage.data.set(host.key, host.record(state, version)),
      stored: () => host.read(storage.data.get(host.key)),
    }
  }

  test.each([
    ['empty storage', undefined, 4],
    ['a record', stored, 9],
  ])('H3 with redux-state-sync on %s, each tab applies an action once', (_, state, count) =>
    expectAsOnHost(world, [count, count, count], async (w) => {
      if (state) w.seed(state, 1)
      const config = {
        channel: `channel-${channels++}`,
        // This kind of channel stays inside the process.
        broadcastChannelOption: { type: 'simulate' },
        blacklist: [PERSIST, REHYDRATE],
      }
      const openTab = () => {
        const middleware = [loadStateSync().createStateSyncMiddleware(config)]
        return w.start({ ...app, root: counting, middleware })
      }
      const tabs = [await openTab(), await openTab()]
      // A message takes 5 ms, so the first tab has saved actions that the second has yet to get.
      for (const { store } of [tabs[0], tabs[0], tabs[0], tabs[1]]) {
        store.dispatch({ type: 'count' })
        await vi.advanceTimersByTimeAsync(2)
      }
      await idle()
      return [...tabs.map((tab) => tab.state().count), w.stored().state.count]
    }),
  )

  const startWithDevTools = (w) => {
    w.seed(stored, 1)
    return w.start({ ...app, enhancers: [instrument()] })
  }

  test.each([
    ['Reset', ActionCreators.reset],
    ['Revert', ActionCreators.rollback],
  ])("H3 after the DevTools' %s, the next action leaves the record alone", (_, command) =>
    expectAsOnHost(world, { ...stored, count: 6 }, async (w) => {
      const { store, edit } = await startWithDevTools(w)
      await edit({ count: 6 })
      store.liftedStore.dispatch(command())
      await idle()
      await edit({ count: 1 })
      return w.stored().state
    }),
  )

  test("H3 after the DevTools' Commit and Revert, saving goes on", () =>
    expectAsOnHost(world, { ...stored, count: 7 }, async (w) => {
      const { store, edit } = await startWithDevTools(w)
      store.liftedStore.dispatch(ActionCreators.commit())
      await edit({ name: 'reverted' })
      store.liftedStore.dispatch(ActionCreators.rollback())
      await edit({ count: 7 })
      return w.stored().state
    }))

  test('H3 a jump to the first state leaves the record alone', () =>
    expectAsOnHost(world, stored, async (w) => {
      const { store, state } = await startWithDevTools(w)
      store.liftedStore.dispatch(ActionCreators.jumpToState(0))
      await idle()
      expect(state()).toEqual(app.defaults)
      return w.stored().state
    }))
})
