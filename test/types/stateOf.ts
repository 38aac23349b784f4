import type { AnyMigrations } from 'carryover'

/** The type that a chain ends in. Type tests are compiled and never run. */
export declare function stateOf<T>(migrations: AnyMigrations<T>): T
