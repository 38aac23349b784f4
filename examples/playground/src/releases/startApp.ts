import type { AnyMigrations, Backup, Handle } from 'carryover'
import { type Explanation, explainUpgrade } from 'carryover/testing'
import { createStore, type StoreApi } from 'zustand'
import { readInterim } from '../records'
import type { PlainStep } from '../settings/plainMigrations'
import { createPlainStore } from '../settings/plainStore'
import { KEY } from '../settings/stores'
import { watchedStorage } from '../watchedStorage'
import type { Edit, Form, FormMapping } from './form'

type Host = 'carryover' | 'plain'

interface Build<Settings> {
  defaults: Settings
  createStore(): StoreApi<Settings> & { carryover: Handle }
  migrations: AnyMigrations
  plainSteps: PlainStep[]
  form: FormMapping<Settings>
}

/** The two records that a start has found, and what it has made of them. */
export interface Merged {
  record: string | null
  interim: string
  result: Form
}

export interface AppState {
  forms: Record<Host, Form>
  merged?: Merged
  /** What the steps made of the record that was loaded last. */
  explanation?: Explanation
  /** What went wrong in plain Zustand's last load or save. */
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

  // Creating the store upgrades and merges the records, so their text is taken first.
  const record = watchedStorage.getItem(KEY)
  const interim = readInterim()
  const store = build.createStore()
  const plain = createPlainStore(build.defaults, build.plainSteps, () =>
    state.setState({ plainError: 'The record did not load. Any change saves over it.' }),
  )

  const showForms = () =>
    state.setState({
      forms: { carryover: toForm(store.getState()), plain: toForm(plain.getState()) },
    })
  store.subscribe(showForms)
  plain.subscribe(showForms)
  showForms()
  if (interim && store.carryover.getReport().saving === 'record') {
    state.setState({ merged: { record, interim, result: toForm(store.getState()) } })
  }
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
        state.setState({ plainError: `The change threw ${(error as Error).name}.` })
      }
    },
    async restore({ id, text }) {
      const { error } = await store.carryover.restore(id)
      state.setState({ restoreError: error?.message })
      if (!error) state.setState({ merged: undefined, explanation: await explain(text) })
    },
    async clear() {
      await store.carryover.reset()
      plain.persist.clearStorage()
      state.setState({ merged: undefined, explanation: undefined, plainError: undefined })
    },
  }
}
