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
  summary: string
  themes: Form['look']['theme'][]
  tracksVisits: boolean
  start(): Promise<App>
}

export const first: Release = {
  id: '1',
  title: 'the first',
  summary: 'Stores a list of places, and a few settings.',
  themes: ['light', 'dark'],
  tracksVisits: false,
  start: () =>
    startApp('1', {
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
  summary: 'Three migration steps give the stored data a new shape.',
  themes: ['light', 'dark', 'sepia'],
  tracksVisits: true,
  start: () =>
    startApp('2', {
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
  summary: 'A fourth step throws, and the app opens empty.',
  start: () =>
    startApp('3', {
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
  start: () =>
    startApp('4', {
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

export const findRelease = (id?: string | null): Release | undefined =>
  releases.find((release) => release.id === id)
