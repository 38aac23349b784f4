import { acrossTabs, add, defineMigrations, rename } from 'carryover'
import { createMemoryStorage } from 'carryover/testing'
import { afterEach, describe, vi } from 'vitest'
import { hosts } from './hosts'
import { full, fullTestOf, lite, sizes } from './sizes'

export const DAY = 864e5

/** Two releases of one app, and a broken build of the second. */
export const v1 = {
  defaults: { name: '', size: 10 },
  migrations: defineMigrations().step('size', add('size', 10)),
}
export const v2 = {
  defaults: { user: '', size: 10 },
  migrations: v1.migrations.step('user', rename('name', 'user')),
}
export const broken = {
  ...v2,
  migrations: v1.migrations.step('user', () => {
    throw new Error('bug')
  }),
}

/** Lets everything that waits on no timer finish. */
export const settled = () => new Promise((resolve) => setImmediate(resolve))

/** What a message must say. A production build has its topic in place of the words. */
export const wording = (topic, words) => (process.env.SHORT_MESSAGES ? `(${topic})` : words)

export const synced = (release) => ({ ...release, sync: acrossTabs() })

/** Whether the report of `flush()` says that all has been saved. */
export const isAcknowledged = ({ saving, error }) =>
  saving !== 'off' && error?.code !== 'write-failed'

export const skip = (ms) => vi.setSystemTime(Date.now() + ms)

const worldOf = (host, isAsync, size) => {
  const storage = createMemoryStorage({ async: isAsync })
  const create = (options = v2, on = storage, from = size) => {
    const reports = []
    // Tabs are kept in step only in a page.
    if (options.sync && !globalThis.document) vi.stubGlobal('document', {})
    const app = host.start(on, { onReport: (report) => reports.push(report), ...options }, from)
    const edit = (patch) => {
      app.set(patch)
      return app.handle.flush()
    }
    // A lite handle lists no backups, but a full store that never loads can read them.
    const lister = () => (from.isLite ? host.start(on, { ...options, manual: true }) : app).handle
    const backups = async () => (await lister().listBackups()).map((b) => [b.reason, b.text])
    return { ...app, reports, edit, backups, report: app.handle.getReport }
  }
  const text = () => storage.data.get(host.key)
  return {
    host,
    key: host.key,
    storage,
    isAsync,
    size,
    /** Creates the app's store. */
    create,
    /** Creates the app's store, and waits for it to load. */
    async start(options?, on?, from?) {
      const app = create(options, on, from)
      await app.handle.whenLoaded()
      return app
    },
    /** Stores text under the key, and gives it back. */
    put(value) {
      storage.data.set(host.key, value)
      return value
    },
    seed(state, version?, stamp?) {
      return this.put(host.record(state, version, stamp))
    },
    text,
    stored: () => host.read(text()),
    everything: () => [...storage.data.values()].join('\n'),
    count: (operation, key?) =>
      storage.calls.filter((call) => call.operation === operation && (!key || call.key === key))
        .length,
  }
}

const forSizes =
  (chosen) =>
  (tests, kinds = ['sync', 'async']) => {
    afterEach(() => {
      vi.useRealTimers()
      vi.restoreAllMocks()
      vi.unstubAllGlobals()
    })
    for (const size of chosen) {
      for (const host of hosts) {
        for (const kind of kinds) {
          describe(`${host.name}${size.isLite ? '/lite' : ''}, ${kind} storage`, () =>
            tests(() => worldOf(host, kind === 'async', size), fullTestOf(size)))
        }
      }
    }
  }

/** Runs `tests` for each host, on each kind of storage. Each test calls `world()` for its own. */
export const contract = forSizes([full])

/** The same on the lite entries. */
export const liteContract = forSizes([lite])

/** The same on both sizes. `tests` also gets a `test` for what only the full entries do. */
export const bothSizes = forSizes(sizes)
