import { adopt, defineMigrations } from 'carryover'
import * as fullRedux from 'carryover/redux'
import * as liteRedux from 'carryover/redux/lite'
import * as fullZustand from 'carryover/zustand'
import * as liteZustand from 'carryover/zustand/lite'
import { describe, test } from 'vitest'

// The two sizes, in a form that one test can take in turn.

/** A lite store needs a chain, so the host's own options are brought along as an app would bring them. */
const withChain = (options, steps = options.migrate) => {
  if (options.migrations) return options
  // Only the full entry makes a backup for an upgrade, and is asked to by `backups: true`.
  const { version = 0, migrate, backups, ...rest } = options
  if (backups === false) rest.backups = false
  return {
    ...rest,
    migrations: defineMigrations({ from: steps ? adopt(steps, version) : version }),
  }
}

/** redux-persist's `migrate` takes the whole record and the version to go to. */
const fromRedux = ({ migrate, version }) =>
  migrate &&
  (async (state, stored) => {
    const { _persist, ...next } = await migrate(
      { ...state, _persist: { version: stored } },
      version,
    )
    return next
  })

export const full = { name: 'carryover', zustand: fullZustand, redux: fullRedux }

export const lite = {
  name: 'carryover lite',
  isLite: true,
  zustand: {
    ...liteZustand,
    persist: (creator, options) => liteZustand.persist(creator, withChain(options)),
  },
  redux: Object.fromEntries(
    Object.entries(liteRedux).map(([name, wrap]) => [
      name,
      (config, reducer) => wrap(withChain(config, fromRedux(config)), reducer),
    ]),
  ),
}

export const sizes = [full, lite]

/** A size's `test` for what only the full entries do. */
export const fullTestOf = (size) =>
  size.isLite ? Object.assign(() => {}, { each: () => () => {} }) : test

/** Runs `tests` on each size, and gives them that `test`. */
export const onEachSize = (tests) => {
  for (const size of sizes) describe(size.name, () => tests(size, fullTestOf(size)))
}
