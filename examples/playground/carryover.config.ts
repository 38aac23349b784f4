import { migrationsV4 } from './src/settings/migrations'
import { defaultsV4 } from './src/settings/schemas'

export default { stores: { settings: { migrations: migrationsV4, defaults: defaultsV4 } } }
