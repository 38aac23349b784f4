import type { Handle } from '../../src/storage/api'
import { handleOf } from '../../src/storage/createGuard'
import { checkOptions } from '../../src/storage/hostEngine'
import { connect, connectionOf } from './connect'
import { type Config, type Reducer, versionOf, type Wrap } from './host'

/**
 * Makes a persisted reducer. One that `replaceReducer` puts in the place of another, for code
 * splitting or a hot reload, goes on with that one's guard: loading again would undo changes, and
 * the handle that the app holds must keep working.
 */
export const guardReducer = (config: Config, wrap: Wrap): Reducer & { carryover: Handle } => {
  checkOptions(config)
  let connection = connect(config, wrap)
  const { guard } = connection
  const carryover = handleOf(guard)

  const reducer: Reducer = (state, action) => {
    const earlier = connection.guard.host.detached && connectionOf(state)
    if (
      earlier &&
      earlier.guard.place.key === guard.place.key &&
      earlier.config.storage === config.storage &&
      versionOf(earlier.config) === versionOf(config)
    ) {
      connection = earlier
      earlier.rewire(config, wrap)
      Object.assign(carryover, handleOf(earlier.guard))
      carryover.whenLoaded().then((report) => {
        for (const waiter of [...(guard.waiting ?? []), ...guard.listeners]) waiter(report)
      })
    }
    return connection.reduce(state, action)
  }
  return Object.assign(reducer, { carryover })
}
