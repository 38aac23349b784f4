import { namesIn } from '../releases'

// Reads the stored format, with none of carryover's code.

/** How close a name is to the user. A move to a lower place needs an exception that explains it. */
export const GONE = 0
export const BACKUP = 1
export const INTERIM = 2
export const RECORD = 3

export const createLayout = ({ host, key, sourceKey }, data) => {
  const parsed = new Map()
  const sideKey = (slot) => `${key}-carryover-${slot}`

  /** The names in a text and, unless it is cut off, its state, version and stamp. */
  const parse = (text) => {
    if (text && !parsed.has(text)) {
      let record = {}
      try {
        record = host.read(text)
      } catch {}
      parsed.set(text, { ...record, names: namesIn(text) })
    }
    return parsed.get(text)
  }

  const listCopies = () =>
    JSON.parse(data.get(sideKey('index')) ?? '{"copies":[]}').copies.map((entry) => ({
      names: [],
      ...entry,
      ...parse(data.get(sideKey(entry.slot))),
      base: parse(data.get(sideKey(entry.baseSlot))),
    }))

  /** What the storage holds now, and the best place of each name. */
  const survey = () => {
    const record = parse(data.get(key))
    // A source is looked at only while the key is empty.
    const source = record || data.has(sideKey('imported')) ? undefined : parse(data.get(sourceKey))
    const copies = listCopies()
    const interims = copies.filter(({ reason }) => reason === 'interim')
    // The other backups give way to any write that needs room, so they are no place to keep a name.
    const backups = copies.filter(({ reason }) => reason === 'recovery' || reason === 'set-aside')
    const places = new Map()
    const place = (copy, where) => {
      for (const name of copy?.names ?? []) places.set(name, Math.max(where, places.get(name) ?? 0))
    }
    for (const backup of backups) place(backup, BACKUP)
    for (const interim of interims) place(interim, INTERIM)
    place(record, record?.state ? RECORD : BACKUP)
    place(source, RECORD)
    return { record, source, interims, backups, places }
  }

  return { parse, survey, sideKey }
}
