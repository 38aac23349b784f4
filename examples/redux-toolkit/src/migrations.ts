import { add, adopt, defineMigrations, rename } from 'carryover'
import { manifest, type StateV2 } from './manifest'
import { stateSchema } from './schema'

export const migrations = defineMigrations<StateV2>({ from: adopt(manifest, 2) })
  .step(
    'say-packed',
    rename('list.items.*.done', 'list.items.*.packed'),
    rename('list.hideDone', 'list.hidePacked'),
  )
  .step('cache-config', add('config.cached', null))
  .validate(stateSchema)
