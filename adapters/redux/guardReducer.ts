import { checkOptions } from '../../src/opening/options'
import type { LiteHandle } from '../../src/opening/report'
import { type Connection, connect, connectionOf, rewire } from './connect'
import { type Config, type Reducer, versionOf, type Wrap } from './host'
import { reduce } from './translate'

const isSameRecord = (a: Connection, b: Connection): boolean =>
  a.storageKey === b.storageKey &&
  a.config.storage === b.config.storage &&
  versionOf(a.config) === versionOf(b.config)

/**
 * Makes a persisted reducer. One that `replaceReducer` puts in the place of another, for code
 * splitting or a hot reload, goes on with that one's guard: loading again would undo changes, and
 * the handle that the app holds must keep working.
 */
export const guardReducer = (config: Config, wrap: Wrap): Reducer & { carryover: LiteHandle } => {
  checkOptions(config)
  let connection = connect(config, wrap)
  const reducer: Reducer = (state, action) => {
    const earlier = connection.host.isDetached && connectionOf(state)
    if (earlier && isSameRecord(earlier, connection)) {
      connection.guard.handOver(earlier.guard)
      connection = earlier
      rewire(earlier, config, wrap)
    }
    return reduce(connection, state, action)
  }
  return Object.assign(reducer, { carryover: connection.guard.handle })
}
