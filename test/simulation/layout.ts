// Reads the stored format, with none of carryover's code.

const NOTE = /#\d+#/g

export const notesIn = (text) => text?.match(NOTE) ?? []

/** How close a note is to the user. A move to a lower place needs a limit that explains it. */
export const GONE = 0
export const BACKUP = 1
export const INTERIM = 2
export const RECORD = 3

export const createLayout = ({ host, key, sourceKey }, data) => {
  const parsed = new Map()
  const indexKey = `${key}.carryover.index`

  /** The notes in a text and, unless it is cut off, its state, version and stamp. */
  const parse = (text) => {
    if (text && !parsed.has(text)) {
      let record = {}
      try {
        record = host.read(text)
      } catch {}
      parsed.set(text, { ...record, notes: notesIn(text) })
    }
    return parsed.get(text)
  }

  /** What the storage holds now, and the best place of each note. */
  const survey = () => {
    const record = parse(data.get(key))
    const source = parse(data.get(sourceKey))
    const copies = JSON.parse(data.get(indexKey) ?? '{"copies":[]}').copies.map((entry) => ({
      ...parse(data.get(`${key}.carryover.${entry.slot}`)),
      reason: entry.reason,
      time: entry.time,
    }))
    const interim = copies.find(({ reason }) => reason === 'interim')
    // An upgrade backup expires, so it is no place to keep a note.
    const backups = copies.filter(({ reason }) => reason === 'recovery' || reason === 'set-aside')
    const places = new Map()
    const place = (copy, where) => {
      for (const note of copy?.notes ?? []) places.set(note, Math.max(where, places.get(note) ?? 0))
    }
    for (const backup of backups) place(backup, BACKUP)
    place(interim, INTERIM)
    place(record, record?.state ? RECORD : BACKUP)
    // A source is looked at only while the key is empty.
    if (!record && !data.has(`${key}.carryover.reset`)) place(source, RECORD)
    return { record, source, interim, backups, places }
  }

  return { parse, survey, indexKey }
}
