import { add, defineMigrations, storedAt } from 'carryover'
import { z } from 'zod'

// The app that wrote the frozen samples of format 2. Like them, it must not change.

const options = {
  defaults: { user: '', notes: [], shares: { everyone: 'read' }, size: 10 },
  importFrom: [storedAt('root', { pick: 'part' })],
}
const chain = defineMigrations().step('size', add('size', 10))
const notesOf = (note) => z.looseObject({ notes: z.array(note) })

export const plain = { ...options, migrations: chain }
export const strict = { ...options, migrations: chain.validate(notesOf(z.string().max(5))) }
export const lenient = { ...options, migrations: chain.validate(notesOf(z.string())) }
export const newer = { ...options, migrations: chain.step('next') }
export const compatible = {
  ...options,
  migrations: chain.step({ name: 'stars', compatible: true }, add('shares.stars', 'none')),
}

export const WRITTEN_AT = Date.UTC(2026, 11, 21)
