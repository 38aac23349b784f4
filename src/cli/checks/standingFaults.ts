// Faults that today's release shows by itself. Each is a finding in the release that brings it, and
// a note from then on.
import { causeAt } from '../../analysis/causes'
import type { Harm } from '../../analysis/harms'
import { placesOf, type Shape } from '../../analysis/shapes/shape'
import { MIGRATE } from '../../analysis/standIns'
import { partsOf } from '../../migrations/chain'
import { listed } from '../io/output'
import type { CurrentStore } from '../loading/currentStore'
import { oldStepsOf } from '../loading/oldSteps'
import { clash } from '../source/sharedKeys'

const entriesAboveVersion = ({ store, oldSteps, host }: CurrentStore): Harm[] =>
  partsOf(store.migrations['~engine'].chain).flatMap(({ chain, names }) =>
    (names.length ? oldStepsOf(chain) : oldSteps)
      .filter(({ step, version }) => step !== MIGRATE && version > chain.from)
      .map(({ version }) => ({
        code: 'entry-above-version',
        step: [...names, version].join('/'),
        message: `The manifest has an entry ${version}, but ${host ? '`version` is' : 'adopt() is given version'} ${chain.from}, so that entry never runs.`,
        fix: host ? `Raise \`version\` to ${version}.` : 'Make it a step of the chain.',
      })),
  )

const isCollection = ({ type }: Shape) => type === 'map' || type === 'set'

const collectionsInJson = ({ found }: CurrentStore): Harm[] =>
  (found?.type && found.isJson ? placesOf(found.type, isCollection) : []).map((path) => ({
    code: 'not-json',
    path,
    cause: causeAt(undefined, found?.type ?? {}, path.split('.')),
    message: `${path || 'The state'} is a Map or a Set, which JSON stores as {}, without its content.`,
    fix: `Use a list or an object, leave it out of what is persisted, or ${found?.host === 'zustand' ? 'give createJSONStorage a replacer and a reviver' : 'add a transform'}.`,
  }))

const sharedKey = ({ found }: CurrentStore): Harm[] => {
  const all = found ? [found, ...(found.rivals ?? [])] : []
  const places = all.filter((a) => all.some((b) => clash(a, b))).map(({ place }) => place)
  if (!places.length) return []
  const message = `The stores at ${listed(places.sort())} have different shapes and one key, "${found?.key}", in one storage. Each overwrites what the other has saved.`
  return [{ code: 'key-shared', message, fix: 'Give the new store a key of its own.' }]
}

export const standingFaults = (current: CurrentStore): Harm[] => [
  ...entriesAboveVersion(current),
  ...collectionsInJson(current),
  ...sharedKey(current),
]

/** The other calls with a store's key, unless `standingFaults` names them. */
export const rivalNotes = ({ found }: CurrentStore): string[] => {
  const others = found?.rivals?.filter((other) => !clash(found, other)) ?? []
  const places = listed([...new Set(others.map(({ place }) => place))].sort())
  const note = `The other calls with this key, at ${places}. The one at ${found?.place} was checked. If two of them share a storage in one app, each overwrites the other.`
  return others.length ? [note] : []
}
