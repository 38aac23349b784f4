import type { Report } from 'carryover'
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
  summary: string
  /** What the visitor might try here. */
  hint: string
  themes: Form['look']['theme'][]
  tracksVisits: boolean
  start(): Promise<App>
}

const first: Release = {
  id: '1',
  summary: 'The first',
  hint: 'Change a few settings and add a place. Then update to release 2.',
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

const later: Release = {
  id: '2',
  summary: 'Three versions later',
  hint: 'The stored shape has changed three times since release 1. Next, try the broken release.',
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

const broken: Release = {
  ...later,
  id: '3',
  summary: 'A step throws',
  hint: 'The new step has a bug. Add a place anyway, as a user would. Then update to the fix.',
  start: () =>
    startApp({
      defaults: defaultsV4,
      createStore: () => createStoreV4(brokenMigrationsV4),
      migrations: brokenMigrationsV4,
      plainSteps: brokenPlainStepsV4,
      form: formV4,
    }),
}

const fixed: Release = {
  ...later,
  id: '4',
  summary: 'The fix',
  hint: 'The step is fixed. Switch to plain Zustand to compare, or roll back to release 1 and return.',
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

/** What to try next, given how this release's load went. */
export function hintFor(release: Release, status: Report['status']): string {
  if (status === 'newer') return 'This is a rollback. Go forward again, and compare the two hosts.'
  if (status === 'fresh' && release !== first) {
    return 'Nothing was stored, so nothing is upgraded. Start over, and change a setting in release 1.'
  }
  return release.hint
}

export const findRelease = (id: string | null): Release =>
  releases.find((release) => release.id === id) ?? first
