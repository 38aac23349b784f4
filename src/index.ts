export type { ErrorCode, Problem } from './common/errors'
export type { Stamp } from './common/record'
export { adopt } from './migrations/adopt'
export { add, convert, remove, rename, replace } from './migrations/changes'
export { defineMigrations } from './migrations/defineMigrations'
export type {
  AdoptedSteps,
  AnyMigrations,
  Change,
  Draft,
  Migrations,
  Path,
  Recipe,
  StepOptions,
} from './migrations/types'
export type { LiteHandle, Report } from './opening/report'
export type { Backup, Handle } from './storage/api'
export { acrossTabs } from './storage/features/acrossTabs'
export { storedAt } from './storage/features/storedAt'
export { downgrade } from './storeless/downgrade'
export { type UpgradeResult, upgrade, upgradeSync } from './storeless/upgrade'
