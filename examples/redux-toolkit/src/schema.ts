import { z } from 'zod'

export const listSchema = z.object({
  items: z.array(z.object({ text: z.string(), packed: z.boolean() })),
  hidePacked: z.boolean(),
})

export const configSchema = z.object({ suggestions: z.array(z.string()) })

export const stateSchema = z.object({
  list: listSchema,
  config: z.object({ cached: configSchema.nullable() }),
})
