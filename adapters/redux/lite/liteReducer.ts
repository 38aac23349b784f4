import { liteStore } from '../../../src/lite/liteStore'
import { engineOf } from '../../../src/lite/open'
import { checkLiteOptions } from '../../../src/lite/options'
import { type Connected, connect, handleOf } from '../connect'
import { type Config, realReducer, type Wrap } from '../host'
import { diskOf } from './disk'

/**
 * Makes a persisted reducer on a lite store. One that `replaceReducer` puts in the place of another
 * reads the record again, but keeps the state that the other has loaded: it may have changed since.
 */
export const liteReducer = (config: Config, wrap: Wrap): Connected => {
  checkLiteOptions(config, 'redux')
  const { version } = engineOf(config)
  return connect(config, realReducer(config, wrap, version), (host, live) => {
    const { apply } = host
    const store = liteStore(host, diskOf(config, live))
    return {
      ...store,
      load() {
        const earlier = handleOf(live())
        const { saving, to } = earlier?.getReport() ?? {}
        const isLoaded = saving === 'record' && to === version
        host.apply = (state, error, how) =>
          isLoaded && !how ? undefined : apply(state, error, how)
        // The handle that the app holds must keep working.
        if (earlier) Object.assign(earlier, store.handle)
        return store.load()
      },
    }
  })
}
