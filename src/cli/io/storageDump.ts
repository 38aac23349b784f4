// People get a record out of an app with all that is round it. This finds it in there.
import { shapeOfSchema } from '../../analysis/shapes/shapeOf'
import { get, isPlain } from '../../common/data'
import { detectFormat } from '../../common/formats'
import type { CurrentStore } from '../loading/currentStore'
import { listed } from './output'
import { parseText } from './parseText'
import { FINDING, Stop } from './stop'

/** The guard's backups and interim records, as this release and as 0.1 name them. */
const SIDE_KEY = /-carryover-(index|\d+)$|\.carryover(\.|$)/

const isRecord = (value: unknown): boolean => {
  try {
    const parsed: unknown = typeof value === 'string' ? JSON.parse(value) : value
    return detectFormat(parsed) !== 'json' || isPlain(get(parsed, '_persist'))
  } catch {
    return false
  }
}

const isPair = (pair: unknown): boolean =>
  Array.isArray(pair) && pair.length === 2 && typeof pair[0] === 'string'

/** The entries of `JSON.stringify(localStorage)`, or of AsyncStorage's `multiGet`. */
const entriesOf = (value: unknown, keys: string[]): [string, unknown][] | undefined => {
  if (Array.isArray(value)) return value.length && value.every(isPair) ? value : undefined
  if (!isPlain(value) || '_persist' in value || detectFormat(value) !== 'json') return undefined
  const entries = Object.entries(value)
  const isAllText = entries.every(([, text]) => typeof text === 'string' || text === null)
  const showsStorage = ([key, text]: [string, unknown]) =>
    keys.includes(key)
      ? isRecord(text) || (isAllText && /^\s*{\s*"state"/.test(`${text}`))
      : isAllText && isRecord(text)
  const hasStorageKey = ([key]: [string, unknown]) => /^persist:/.test(key) || SIDE_KEY.test(key)
  return entries.some(showsStorage) || entries.some(hasStorageKey) ? entries : undefined
}

const isDevToolsExport = (value: unknown): boolean => {
  const isAction = (action: unknown) => typeof get(action, 'type') === 'string'
  if (Array.isArray(value)) return value.length > 0 && value.every(isAction)
  const payload = get(value, 'payload')
  const isActionLog =
    typeof payload === 'string' &&
    /^\s*(\[|{.*"actionsById")/s.test(payload) &&
    Object.keys(value as object).every((key) => key === 'payload' || key === 'preloadedState')
  return isActionLog || (!!get(value, 'actionsById') && !!get(value, 'stagedActionIds'))
}

/**
 * The store's record, if `value` is a dump of a whole storage, and otherwise `value`.
 *
 * @param keys The keys that the store may have, the likeliest first.
 * @param fix What to do about a dump that has none of them.
 */
export const outOfDump = (value: unknown, name: string, keys: string[], fix: string): unknown => {
  if (isDevToolsExport(value)) {
    // REHYDRATE's payload has been through `migrate` and still has its old version.
    const message = `${name} is a Redux DevTools export. That holds actions, and states that have been through the app's steps, but not the stored record. Export the storage instead: copy(JSON.stringify(localStorage)).`
    throw new Stop(FINDING, 'ambiguous', message)
  }
  const entries = entriesOf(value, keys)
  if (!entries) return value
  const dump = new Map(entries)
  const key = keys.find((one) => dump.get(one) != null)
  if (key === undefined) {
    const others = entries.filter(([one, text]) => !SIDE_KEY.test(one) && isRecord(text))
    const has = others.length
      ? ` It has records under ${listed(others.map(([one]) => `"${one}"`))}. ${fix}`
      : ''
    const message = `${name} is a dump of a storage, with no record under "${keys[0]}".${has}`
    throw new Stop(FINDING, 'ambiguous', message)
  }
  const record = dump.get(key)
  return typeof record === 'string' ? parseText(record, `"${key}" in ${name}`) : record
}

/** Whether neither the steps nor today's release know any of a state's fields. */
export const isForeign = (
  { store, found }: CurrentStore,
  state: unknown,
  migrated: unknown,
): boolean => {
  const { chain } = store.migrations['~engine']
  const shape = found?.type ?? shapeOfSchema(chain.schemas[chain.version])
  const known = Object.keys({ ...shape?.fields, ...(store.defaults as object) })
  const isUnused = (field: string) => !known.includes(field) && get(migrated, field) !== undefined
  return known.length > 0 && isPlain(migrated) && Object.keys(state as object).every(isUnused)
}

export const foreignFile = (name: string, store: CurrentStore, fix: string): Stop => {
  const message = `${name} is no record of either host, and has none of the fields of "${store.name}". ${fix}`
  return new Stop(FINDING, 'ambiguous', message)
}
