import { migrations } from './src/migrations'
import { rootReducer } from './src/rootReducer'

const defaults = rootReducer(undefined, { type: 'defaults' })

export default { stores: { root: { migrations, defaults } } }
