import type { AnyMigrations, Backup, Handle } from 'carryover'
import { type Explanation, explainUpgrade } from 'carryover/testing'
import { createStore, type StoreApi } from 'zustand'
import { apply, type Choice } from '../choices'
import {
  CHOICES_KEY,
  clearNotes,
  type NotedChoice,
  noteChoice,
  readChoices,
  writeNote,
} from '../notes'
import { readTexts } from '../records'
import type { PlainStep } from '../settings/plainMigrations'
import { createPlainStore } from '../settings/plainStore'
import type { Form, FormMapping } from './form'
import { noteUpdate, type Update } from './updates'

/** Another tab notes a choice at once, but its app may take this long to save it. */
const OTHER_TAB_DELAY = 1000

interface Build<Settings> {
  defaults: Settings
  createStore(): StoreApi<Settings> & { carryover: Handle }
  migrations: AnyMigrations
  plainSteps: PlainStep[]
  form: FormMapping<Settings>
}

export interface AppState {
  forms: Record<'carryover' | 'plain', Form>
  choices: NotedChoice[]
  update: Update
  /** What the steps made of the update's record. */
  explanation?: Explanation
  /** Why plain Zustand's last save failed. */
  plainSaveError?: string
  /** Why the last restore changed nothing. */
  restoreError?: string
}

/** One release, running on carryover and on plain Zustand side by side. */
export interface App {
  handle: Handle
  state: StoreApi<AppState>
  /** Makes one change in both apps, so that they live through the same history. */
  choose(choice: Choice): void
  /** Brings some choices back from a backup, and keeps the rest of the state. */
  bringBack(choices: Choice[]): void
  /** Loads a whole backup. */
  restore(backup: Backup): Promise<void>
  erase(): Promise<void>
}

export async function startApp<Settings>(release: string, build: Build<Settings>): Promise<App> {
  const { toForm, fromForm } = build.form
  const applying = (choices: Choice[]) => (settings: Settings) =>
    fromForm(choices.reduce(apply, toForm(settings)), settings)
  const explain = async (update: Update) => ({
    update,
    explanation: update.record ? await explainUpgrade(build.migrations, update.record) : undefined,
  })

  // Creating the store upgrades and merges what is stored, so the texts are taken first.
  const found = readTexts()
  const store = build.createStore()
  const plain = createPlainStore(build.defaults, build.plainSteps)
  const report = await store.carryover.whenLoaded()
  const explained = await explain(noteUpdate(release, found, report, toForm(store.getState())))

  const look = () => ({
    forms: { carryover: toForm(store.getState()), plain: toForm(plain.getState()) },
    choices: readChoices(),
  })
  const state = createStore<AppState>(() => ({ ...look(), ...explained }))
  const refresh = () => state.setState(look())
  store.subscribe(refresh)
  plain.subscribe(refresh)
  window.addEventListener('storage', ({ key }) => {
    if (key === CHOICES_KEY) setTimeout(refresh, OTHER_TAB_DELAY)
  })

  return {
    handle: store.carryover,
    state,
    choose(choice) {
      store.setState(applying([choice]))
      try {
        plain.setState(applying([choice]))
        state.setState({ plainSaveError: undefined })
      } catch (error) {
        state.setState({ plainSaveError: (error as Error).name })
      }
      noteChoice(choice, release)
      refresh()
    },
    bringBack: (choices) => store.setState(applying(choices)),
    async restore({ id, text }) {
      const { error } = await store.carryover.restore(id)
      state.setState({ restoreError: error?.message })
      if (error) return
      const update = { release, record: text }
      writeNote('update', update)
      state.setState(await explain(update))
    },
    async erase() {
      await store.carryover.reset()
      plain.persist.clearStorage()
      clearNotes()
    },
  }
}
