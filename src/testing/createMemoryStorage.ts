import { mistake } from '../common/errors'

type Operation = 'getItem' | 'setItem' | 'removeItem'

/** One call that the storage received, whether or not it succeeded. */
export interface StorageCall {
  readonly operation: Operation
  readonly key: string
  /** What `setItem` was given. */
  readonly value?: string
}

/** The calls that a fault applies to. By default, every call until the fault is ended. */
export interface FaultOptions {
  operation?: Operation
  key?: string
  /** Ends the fault after the first call that it applies to. */
  once?: boolean
}

type Answer<Async extends boolean, T> = Async extends true ? Promise<T> : T

/** A storage for tests. Each way of breaking it returns a function that ends that fault alone. */
export interface MemoryStorage<Async extends boolean = boolean> {
  getItem(key: string): Answer<Async, string | null>
  setItem(key: string, value: string): Answer<Async, void>
  removeItem(key: string): Answer<Async, void>
  /** What is stored. Reading and changing it passes by the faults and the log. */
  readonly data: Map<string, string>
  /** Every call so far, oldest first. */
  readonly calls: StorageCall[]
  /** Makes calls throw, or reject, with no effect on the data. */
  fail(options?: FaultOptions & { error?: unknown }): () => void
  /** Holds calls back for `ms`, or else until the fault is ended. Async storage only. */
  lag(options?: FaultOptions & { ms?: number }): () => void
  /** Leaves `room` for that many more characters. A write beyond it is a `QuotaExceededError`. */
  fill(options?: { room?: number }): () => void
  /** Makes reads find nothing, as a locked keychain does. Writes still land. */
  lookEmpty(options?: Omit<FaultOptions, 'operation'>): () => void
  /** Ends every fault, and lets the calls that were held back go on. */
  heal(): void
}

type Fault = FaultOptions &
  (
    | { kind: 'fail'; error?: unknown }
    | { kind: 'lag'; ms?: number }
    | { kind: 'full'; capacity: number }
    | { kind: 'empty' }
  )

/**
 * An in-memory storage for either host, which can fail, lag, fill up and look empty.
 *
 * @example
 * const storage = createMemoryStorage({ async: true, entries: { settings: oldRecord } })
 * storage.fail({ operation: 'setItem', once: true })
 */
export function createMemoryStorage<Async extends boolean = false>({
  async,
  entries = {},
}: {
  /** Whether its methods return promises, as IndexedDB and AsyncStorage do. */
  async?: Async
  /** What it holds at first. */
  entries?: Readonly<Record<string, string>> | Iterable<readonly [string, string]>
} = {}): MemoryStorage<Async> {
  const data = new Map<string, string>(
    Symbol.iterator in entries ? (entries as Map<string, string>) : Object.entries(entries),
  )
  const calls: StorageCall[] = []
  const faults = new Set<Fault>()
  const held = new Map<() => void, Fault>()

  const start = (fault: Fault) => {
    faults.add(fault)
    return () => {
      faults.delete(fault)
      for (const [resume, cause] of held) if (cause === fault) resume()
    }
  }

  const meet = <Kind extends Fault['kind']>(kind: Kind, { operation, key }: StorageCall) => {
    const met = [...faults].find(
      (fault): fault is Fault & { kind: Kind } =>
        fault.kind === kind &&
        (fault.operation ?? operation) === operation &&
        (fault.key ?? key) === key,
    )
    if (met?.once) faults.delete(met)
    return met
  }

  const sizeOf = (content: Map<string, string>): number =>
    [...content].reduce((sum, [key, value]) => sum + key.length + `${value}`.length, 0)

  const perform = (call: StorageCall): string | null | undefined => {
    const { operation, key, value = '' } = call
    const failure = meet('fail', call)
    if (failure) throw failure.error ?? new Error(`${operation}("${key}") was made to fail.`)
    if (operation === 'getItem') return meet('empty', call) ? null : (data.get(key) ?? null)
    if (operation === 'removeItem') return void data.delete(key)
    const full = meet('full', call)
    if (full && sizeOf(new Map(data).set(key, value)) > full.capacity) {
      throw Object.assign(new Error('The storage is full.'), { name: 'QuotaExceededError' })
    }
    return void data.set(key, value)
  }

  const wait = (call: StorageCall): Promise<void> =>
    new Promise((resolve) => {
      const lag = meet('lag', call)
      if (!lag) return resolve()
      const resume = () => {
        clearTimeout(timer)
        held.delete(resume)
        resolve()
      }
      const timer = lag.ms === undefined ? undefined : setTimeout(resume, lag.ms)
      held.set(resume, lag)
    })

  const receive = (call: StorageCall): unknown => {
    calls.push(call)
    return async ? wait(call).then(() => perform(call)) : perform(call)
  }

  const storage: MemoryStorage = {
    getItem: (key) => receive({ operation: 'getItem', key }) as never,
    setItem: (key, value) => receive({ operation: 'setItem', key, value }) as never,
    removeItem: (key) => receive({ operation: 'removeItem', key }) as never,
    data,
    calls,
    fail: (options) => start({ ...options, kind: 'fail' }),
    lag: (options) =>
      async
        ? start({ ...options, kind: 'lag' })
        : mistake('A sync storage cannot lag. Use createMemoryStorage({ async: true }).'),
    fill: ({ room = 0 } = {}) => start({ kind: 'full', capacity: sizeOf(data) + room }),
    lookEmpty: (options) => start({ ...options, kind: 'empty' }),
    heal() {
      faults.clear()
      for (const resume of held.keys()) resume()
    },
  }
  return storage as MemoryStorage<Async>
}
