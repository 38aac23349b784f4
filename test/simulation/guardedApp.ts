import { acrossTabs, defineMigrations, storedAt } from 'carryover'
import { hosts } from '../contract/hosts'
import { COMPATIBLE, defaultsOf, MAX_AGE, migrateOf, runStep, tagOf } from './releases'

export { hosts }

const recount = (draft) => {
  draft.total = draft.notes.length
}

const chainOf = ({ hasTotal, sync, reconcile }, release, schema) => {
  let chain = defineMigrations()
  for (let version = 1; version <= release.version; version++) {
    const step = { name: `to-${version}`, compatible: version === COMPATIBLE }
    chain = chain.step(step, (draft) => runStep(draft, version, release))
  }
  if (hasTotal && (sync || reconcile)) chain = chain.ensure(recount)
  return schema ? chain.validate(schema) : chain
}

/** An app's own `reconcile`: every note of either side, as the record has it if it does. */
const union = (recovered, interim) => ({
  ...recovered,
  user: recovered.user || interim.user,
  notes: [
    ...recovered.notes,
    ...interim.notes.filter(({ id }) => !recovered.notes.some((note) => note.id === id)),
  ],
  cache: { ...interim.cache, ...recovered.cache },
  ...(recovered.extra && { extra: { ...interim.extra, ...recovered.extra } }),
})

const invalidationOf = (kind, { version }) =>
  ({
    tag: { tag: tagOf(version) },
    paths: { tag: tagOf(version), paths: ['cache'] },
    maxAge: { maxAge: MAX_AGE },
  })[kind]

/** Starts a release of the app with carryover. */
export const startGuarded = ({ setup, sourceKey }, { release, schema, storage, onReport }) => {
  const host = hosts.find(({ name }) => name === setup.host)
  const { handle, state, set } = host.start(storage, {
    defaults: defaultsOf(release.version),
    ...(setup.chain
      ? { migrations: chainOf(setup, release, schema) }
      : { version: release.version, migrate: host.migrate(migrateOf(release)) }),
    onReport,
    owner: setup.accounts && setup.hasOwner !== false ? ({ user }) => user || null : undefined,
    timeout: 100,
    saveEvery: setup.saveEvery ? 50 : undefined,
    sync: setup.sync ? acrossTabs() : undefined,
    reconcile: setup.reconcile === 'own' ? union : setup.reconcile,
    backups: setup.backups,
    invalidate: invalidationOf(setup.invalidate, release),
    importFrom: setup.source && [
      storedAt(sourceKey, setup.source === 'pick' ? { pick: (whole) => whole } : {}),
    ],
  })
  return { ...handle, state, set }
}
