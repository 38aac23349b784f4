// The releases of one app, on both hosts. Hermes and the browsers run them.
import { add, convert, defineMigrations, rename } from 'carryover'
import * as guardedRedux from 'carryover/redux'
import * as guardedZustand from 'carryover/zustand'
import { legacy_createStore } from 'redux'
import * as plainRedux from 'redux-persist'
import * as v from 'valibot'
import * as plainZustand from 'zustand/middleware'
import { createStore } from 'zustand/vanilla'
import { DEFAULTS } from './states.js'

const schema = v.object({
  look: v.object({ dark: v.boolean(), size: v.number() }),
  note: v.string(),
  tasks: v.array(v.object({ id: v.number(), priority: v.picklist(['low', 'high']) })),
})

const releaseWith = (recipe) => ({
  defaults: DEFAULTS,
  migrations: defineMigrations()
    .step('group-look', rename('dark', 'look.dark'), add('look.size', 14))
    .step(
      'name-priorities',
      convert('tasks.*.priority', (priority) => (priority ? 'high' : 'low')),
    )
    .step('sort-tasks', recipe)
    .validate(schema),
})

/** The first release is on the plain host. The broken one is the second, with a faulty step. */
const RELEASES = {
  first: { defaults: { dark: false, note: '', tasks: [] } },
  second: releaseWith((draft) => draft.tasks.sort((a, b) => a.id - b.id)),
  broken: releaseWith((draft) => draft.todos.sort()),
}

const zustand = async ({ key, storage, defaults, ...options }) => {
  const { persist, createJSONStorage } = options.migrations ? guardedZustand : plainZustand
  const store = createStore(
    persist(() => defaults, { name: key, storage: createJSONStorage(() => storage), ...options }),
  )
  if (!store.persist.hasHydrated()) await new Promise(store.persist.onFinishHydration)
  return { handle: store.carryover, read: store.getState, write: store.setState }
}

const redux = async ({ storage, defaults, ...options }) => {
  const { persistReducer } = options.migrations ? guardedRedux : plainRedux
  const promised = {
    getItem: async (key) => storage.getItem(key),
    setItem: async (key, text) => storage.setItem(key, text),
    removeItem: async (key) => storage.removeItem(key),
  }
  const reducer = persistReducer({ storage: promised, ...options }, (state = defaults, action) =>
    action.type === 'change' ? { ...state, ...action.fields } : state,
  )
  const store = legacy_createStore(reducer)
  const persistor = await new Promise((resolve) => {
    const made = plainRedux.persistStore(store, null, () => resolve(made))
  })
  return {
    handle: reducer.carryover,
    read: store.getState,
    write(fields) {
      store.dispatch({ type: 'change', fields })
      return persistor.flush()
    },
  }
}

/** Starts a release, and gives the app once it has loaded. */
export const start = async ({ host, release, ...options }) => {
  const { defaults, migrations } = RELEASES[release]
  const ours = migrations && { migrations, onReport() {} }
  const { handle, read, write } = await { zustand, redux }[host]({ defaults, ...ours, ...options })
  await handle?.whenLoaded()
  return {
    async change(fields) {
      await write(fields)
      await handle?.flush()
    },
    /** The state and the report, as plain data. */
    see() {
      const { _persist, ...state } = read()
      const { status, saving, error } = handle?.getReport() ?? {}
      return { state, status, saving, error: error?.code ?? null }
    },
  }
}
