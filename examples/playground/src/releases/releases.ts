import {
  brokenMigrationsV4,
  migrationsV0,
  migrationsV3,
  migrationsV4,
} from '../settings/migrations'
import { brokenPlainStepsV4, plainStepsV3, plainStepsV4 } from '../settings/plainMigrations'
import { defaultsV0, defaultsV3, defaultsV4 } from '../settings/schemas'
import { createStoreV0, createStoreV3, createStoreV4 } from '../settings/stores'
import { type Form, formV0, formV3, formV4 } from './form'
import { type App, startApp } from './startApp'

export interface Release {
  id: string
  title: string
  /** What happens here in the story. */
  summary: string
  /** What the visitor might try here. */
  hint: string
  themes: Form['look']['theme'][]
  tracksVisits: boolean
  start(): Promise<App>
}

export const first: Release = {
  id: '1',
  title: 'the first',
  summary: 'The user picks a look, and adds Lisbon and Kyoto.',
  hint: 'Both apps have stored the same settings. Change some if you like, then update.',
  themes: ['light', 'dark'],
  tracksVisits: false,
  start: () =>
    startApp({
      defaults: defaultsV0,
      createStore: createStoreV0,
      migrations: migrationsV0,
      plainSteps: [],
      form: formV0,
    }),
}

export const later: Release = {
  id: '2',
  title: 'an update',
  summary: 'Three steps give the stored data a new shape.',
  hint: 'When every step works, both hosts upgrade the record. The next release has a bug.',
  themes: ['light', 'dark', 'sepia'],
  tracksVisits: true,
  start: () =>
    startApp({
      defaults: defaultsV3,
      createStore: createStoreV3,
      migrations: migrationsV3,
      plainSteps: plainStepsV3,
      form: formV3,
    }),
}

export const broken: Release = {
  ...later,
  id: '3',
  title: 'a bug',
  summary: 'A step throws. On an empty app, the user adds Oslo.',
  hint: 'Both apps started on their defaults. Add a place, as a user would, and watch the storage. Then update.',
  start: () =>
    startApp({
      defaults: defaultsV4,
      createStore: () => createStoreV4(brokenMigrationsV4),
      migrations: brokenMigrationsV4,
      plainSteps: brokenPlainStepsV4,
      form: formV4,
    }),
}

export const fixed: Release = {
  ...later,
  id: '4',
  title: 'the fix',
  summary: 'The step works again. What does the user have left?',
  hint: 'Release 3’s bug is fixed. Both apps have had the same releases and the same changes.',
  start: () =>
    startApp({
      defaults: defaultsV4,
      createStore: () => createStoreV4(migrationsV4),
      migrations: migrationsV4,
      plainSteps: plainStepsV4,
      form: formV4,
    }),
}

export const releases = [first, later, broken, fixed]

export const nextAfter = (release: Release): Release | undefined =>
  releases[releases.indexOf(release) + 1]

export const findRelease = (id: string | null): Release =>
  releases.find((release) => release.id === id) ?? first
