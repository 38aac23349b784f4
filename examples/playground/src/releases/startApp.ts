import type { AnyMigrations, Backup, Handle } from 'carryover'
import { type Explanation, explainUpgrade } from 'carryover/testing'
import { createStore, type StoreApi } from 'zustand'
import type { PlainStep } from '../settings/plainMigrations'
import { createPlainStore } from '../settings/plainStore'
import { KEY } from '../settings/stores'
import { watchedStorage } from '../watchedStorage'
import type { Edit, Form, FormMapping } from './form'

export type Host = 'carryover' | 'plain'

interface Build<Settings> {
  defaults: Settings
  createStore(): StoreApi<Settings> & { carryover: Handle }
  migrations: AnyMigrations
  plainSteps: PlainStep[]
  form: FormMapping<Settings>
}

interface AppState {
  forms: Record<Host, Form>
  /** What the steps made of the record that was loaded last. */
  explanation?: Explanation
  /** What plain Zustand's last load or save threw. */
  plainError?: string
  /** Why the last restore changed nothing. */
  restoreError?: string
}

/** One release, running on carryover and on plain Zustand side by side. */
export interface App {
  handle: Handle
  state: StoreApi<AppState>
  /** Makes one change on both hosts, so that they live through the same history. */
  edit(change: Edit): void
  restore(backup: Backup): Promise<void>
  clear(): Promise<void>
}

export async function startApp<Settings>(build: Build<Settings>): Promise<App> {
  const { toForm, fromForm } = build.form
  const explain = (record: string) => explainUpgrade(build.migrations, record)
  const blank = toForm(build.defaults)
  const state = createStore<AppState>(() => ({ forms: { carryover: blank, plain: blank } }))
  const notePlainError = (error: unknown) => state.setState({ plainError: String(error) })

  // Creating the store upgrades the record, so its text is taken first.
  const record = watchedStorage.getItem(KEY)
  const store = build.createStore()
  const plain = createPlainStore(build.defaults, build.plainSteps, notePlainError)

  const showForms = () =>
    state.setState({
      forms: { carryover: toForm(store.getState()), plain: toForm(plain.getState()) },
    })
  store.subscribe(showForms)
  plain.subscribe(showForms)
  showForms()
  if (record) state.setState({ explanation: await explain(record) })

  return {
    handle: store.carryover,
    state,
    edit(change) {
      const update = (settings: Settings) => fromForm(change(toForm(settings)))
      store.setState(update)
      try {
        plain.setState(update)
      } catch (error) {
        // Plain Zustand lets a failed write throw out of `set`.
        notePlainError(error)
      }
    },
    async restore({ id, text }) {
      const { error } = await store.carryover.restore(id)
      state.setState({ restoreError: error?.message })
      if (!error) state.setState({ explanation: await explain(text) })
    },
    async clear() {
      await store.carryover.reset()
      plain.persist.clearStorage()
    },
  }
}
