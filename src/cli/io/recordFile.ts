import { show } from '../../analysis/encoding'
import { type Fields, get, isObject, isPlain } from '../../common/data'
import { failure } from '../../common/errors'
import { detectFormat, type Format, fromFormat } from '../../common/formats'
import type { Stamp, StoredRecord } from '../../common/record'
import { parseText } from './parseText'
import { readText } from './readText'
import { FINDING, Stop } from './stop'
import { outOfDump } from './storageDump'

export interface RecordFile {
  record: StoredRecord
  format: Format
  /** Whether each field is serialized on its own, as redux-persist does by default. */
  fieldwise: boolean
}

/** What the user says of a file that does not say it itself. */
export interface Hints {
  format?: Format
  from?: number
  /** The keys that the store may have in a dump of its storage. */
  keys: string[]
}

const isJson = (field: unknown): boolean => {
  try {
    return typeof field === 'string' && JSON.parse(field) !== undefined
  } catch {
    return false
  }
}

/** What else a value that looks like plain JSON could be. */
const doubtAbout = (value: unknown, { from }: Hints): string | undefined => {
  if (!isPlain(value) || isPlain(value._persist)) return
  const fields = Object.values(value)
  if (isObject(value.state) && 'version' in value) {
    return 'could be a Zustand record with extra fields, or a plain state'
  }
  if (fields.every(isJson) && fields.some((field) => /^["{[]/.test(field as string))) {
    return 'could be a redux-persist record with no _persist, or a plain state'
  }
  if (from === undefined && Number.isFinite(Number.parseFloat(`${value.version}`))) {
    return `is a plain state whose "version" (${show(value.version)}) may or may not be the record's`
  }
}

const damageOf = (value: unknown, format: Format): string => {
  if (format === 'redux-persist') {
    const [key] = Object.entries(value as Fields).find(([, field]) => !isJson(field)) ?? []
    if (key !== undefined) return `its field "${key}" is not JSON text`
    if (!isPlain(JSON.parse(`${get(value, '_persist') ?? '{}'}`))) {
      return 'its _persist is no object. The command cannot undo a transform, such as encryption'
    }
  }
  return format === 'zustand' && !isObject(get(value, 'state'))
    ? 'it has no state'
    : 'its version or its stamp is damaged'
}

/**
 * Reads either host's record or plain JSON, on its own or in a dump of a storage.
 *
 * @param mends What to do about a file whose format is in doubt, and a dump that lacks the key.
 */
export const readRecord = async (
  file: string,
  name: string,
  hints: Hints,
  fixes: { format: string; key: string },
): Promise<RecordFile> => {
  const whole = parseText(await readText(file, name), name)
  const value = hints.format === 'json' ? whole : outOfDump(whole, name, hints.keys, fixes.key)
  if (!isPlain(value)) {
    throw new Stop(FINDING, 'corrupt', `${name} holds ${show(value)}, and a record is an object.`)
  }
  const unserialized = isPlain(value._persist) && hints.format !== 'zustand'
  const format = unserialized ? 'redux-persist' : (hints.format ?? detectFormat(value))
  const doubt = !hints.format && format === 'json' && doubtAbout(value, hints)
  if (doubt) throw new Stop(FINDING, 'ambiguous', `${name} ${doubt}. ${fixes.format}`)
  let record: StoredRecord | undefined
  try {
    record = fromFormat(value, format)
  } catch (thrown) {
    const { code } = failure(thrown) ?? {}
    if (code === 'newer') {
      throw new Stop(FINDING, code, `${name} was stamped by a newer carryover. Update carryover.`)
    }
    if (code === 'too-large') {
      throw new Stop(FINDING, code, `${name} is nested too deeply for a store to load it.`)
    }
  }
  if (!record || !isObject(record.state) || !Number.isFinite(record.version ?? 0)) {
    const host = format === 'zustand' ? 'Zustand' : format
    throw new Stop(
      FINDING,
      'corrupt',
      `${name} is not a ${host} record: ${damageOf(value, format)}.`,
    )
  }
  return { record, format, fieldwise: format === 'redux-persist' && !unserialized }
}

interface Upgraded {
  state: unknown
  version: number
  /** Absent for a store with no chain. */
  carryover?: Stamp
}

/**
 * A record in the format that it came in. Plain JSON has no place for a version, and would have
 * every step again the next time, so it gets the envelope that `upgrade()` gives.
 */
export const toHostRecord = (
  { record, format, fieldwise }: RecordFile,
  { state, version, carryover }: Upgraded,
): unknown => {
  if (format !== 'redux-persist') return { state, version, carryover }
  const _persist = { ...(record.persist ?? { rehydrated: true }), version, carryover }
  const fields = Object.entries({ ...(state as Fields), _persist })
  return Object.fromEntries(
    fieldwise ? fields.map(([key, field]) => [key, JSON.stringify(field)]) : fields,
  )
}
