import { z } from 'zod'
import { COMPATIBLE, isRefused } from './releases'

const schemasWith = (id) => {
  const note = z.object({ id, text: z.string(), marks: z.string() })
  const dictionary = z.record(z.string(), note)
  const early = z.object({
    user: z.string(),
    query: z.string(),
    total: z.number(),
    notes: z.array(note),
    cache: dictionary,
  })
  return [early, early.extend({ extra: dictionary })]
}

const fitting = schemasWith(z.string())
const tooStrict = schemasWith(z.string().refine((id) => !isRefused(id)))

export const schemaOf = ({ version, strict }) =>
  (strict ? tooStrict : fitting)[version < COMPATIBLE ? 0 : 1]
