import { acrossTabs, defineMigrations, storedAt } from 'carryover'
import { COMPATIBLE, defaultsOf, MAX_AGE, migrateOf, runStep, tagOf } from './releases'

const chainOf = (release) => {
  let chain = defineMigrations()
  for (let version = 1; version <= release.version; version++) {
    const step = { name: `to-${version}`, compatible: version === COMPATIBLE }
    chain = chain.step(step, (draft) => runStep(draft, version, release))
  }
  return chain
}

const reconcile = (recovered, interim) =>
  Object.fromEntries(
    Object.entries(recovered).map(([field, notes]) => [field, { ...interim[field], ...notes }]),
  )

const invalidationOf = (kind, { version }) =>
  ({
    tag: { tag: tagOf(version) },
    paths: { tag: tagOf(version), paths: ['cache'] },
    maxAge: { maxAge: MAX_AGE },
  })[kind]

/** Starts a release of the app with carryover. */
export const startGuarded = ({ host, setup, name, sourceKey }, release, storage, onReport) => {
  const { handle, state, set } = host.start(storage, {
    name,
    defaults: defaultsOf(release.version),
    ...(setup.chain
      ? { migrations: chainOf(release) }
      : { version: release.version, migrate: host.migrate(migrateOf(release)) }),
    onReport,
    timeout: 100,
    saveEvery: setup.saveEvery ? 50 : undefined,
    sync: setup.sync ? acrossTabs() : undefined,
    reconcile: setup.reconcile ? reconcile : undefined,
    invalidate: invalidationOf(setup.invalidate, release),
    importFrom: setup.source && [
      storedAt(sourceKey, setup.source === 'pick' ? { pick: (whole) => whole } : {}),
    ],
  })
  return { ...handle, state, set }
}
