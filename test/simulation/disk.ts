/** Milliseconds that a slow read takes: well beyond the app's `timeout`. */
const SLOW = 400

/** No history needs this many calls, so tabs that make them are in a loop. */
const BUDGET = 5000

const GONE = new Error('The tab is gone.')

const createFaults = () => {
  let armed = []
  return {
    arm: (fault) => void armed.push({ ...fault }),
    /** Gives the fault of this kind that applies now. It passes over `skip` calls, then takes `count`. */
    strike(kind) {
      const fault = armed.find((each) => each.kind === kind)
      if (!fault || fault.skip-- > 0) return
      if (--fault.count === 0) armed = armed.filter((each) => each !== fault)
      return fault
    },
    clear() {
      armed = []
    },
    isClear: () => armed.length === 0,
  }
}

/**
 * One storage for all tabs, of one `kind`, with the faults of a history. A call of an async one
 * takes a millisecond, so that other events can come between any two. `observer` hears of what happens.
 */
export const createDisk = (isAsync, { observer = {}, kind = {}, ownKey } = {}) => {
  const data = new Map()
  const faults = createFaults()
  let capacity = Number.POSITIVE_INFINITY
  let calls = 0
  let lateWrites = []

  const size = () => [...data.values()].reduce((sum, text) => sum + text.length, 0)

  const strikes = (tab, name) => {
    const fault = faults.strike(name)
    if (fault) observer.struck?.(tab, name)
    return !!fault
  }

  const read = (tab, key) => {
    if (strikes(tab, 'failed read')) throw new Error('The read failed.')
    if (data.get(key)?.length > kind.readLimit) {
      observer.struck?.(tab, 'long value')
      throw new Error('Row too big.')
    }
    const text = strikes(tab, 'empty read') ? undefined : data.get(key)
    observer.read?.(tab, key, text, { isStale: lateWrites.some((late) => late.key === key) })
    return text ?? (kind.missing ? kind.missing(key) : null)
  }

  const store = (tab, key, text) => {
    const old = data.get(key)
    if (text === undefined) data.delete(key)
    else data.set(key, text)
    observer.wrote?.(tab, key, text, old)
  }

  /** `file` is what a storage of one file held when the call began, and now writes back. */
  const write = (tab, key, text, file) => {
    if (strikes(tab, 'failed write')) throw new Error('The write failed.')
    if (text !== undefined && size() - (data.get(key)?.length ?? 0) + text.length > capacity) {
      observer.struck?.(tab, 'full')
      throw Object.assign(new Error('The storage is full.'), { name: 'QuotaExceededError' })
    }
    for (const other of new Set(file && [...file.keys(), ...data.keys()])) {
      if (other !== key && file.get(other) !== data.get(other)) store(tab, other, file.get(other))
    }
    if (kind.hasPaths && key.includes('.')) store(tab, key.split('.')[0], undefined)
    if (!kind.lateBy || (kind.debounces && text === undefined)) return store(tab, key, text)
    if (kind.debounces) clearTimeout(lateWrites.pop()?.timer)
    const timer = setTimeout(() => {
      lateWrites = lateWrites.filter((late) => late.timer !== timer)
      store(tab, key, text)
    }, kind.lateBy)
    lateWrites.push({ key, timer })
  }

  const call = (tab, operation, key, text?) => {
    const file = kind.isOneFile && operation === write ? new Map(data) : undefined
    const perform = () => {
      const isLast = () => tab.callsLeft-- === 0 || (operation === write && tab.writesLeft-- === 0)
      if (!tab.gone && (++calls > BUDGET || isLast())) {
        tab.gone = true
        observer.struck?.(tab, 'crash')
      }
      // A crashed tab's code cannot be stopped, but nothing that it does has any effect.
      if (tab.gone) throw GONE
      return operation(tab, kind.keyOf?.(key, ownKey) ?? key, text, file)
    }
    if (!isAsync) return perform()
    if (tab.gone) return Promise.reject(GONE)
    return new Promise((resolve, reject) =>
      setTimeout(() => {
        try {
          const answer = perform()
          if (operation !== read || !strikes(tab, 'slow read')) return resolve(answer)
          // The answer is out of date by the time it arrives, which is the harder case.
          setTimeout(resolve, SLOW, answer)
        } catch (error) {
          reject(error)
        }
      }, 1),
    )
  }

  return {
    data,
    /** The storage as one tab has it. The tab crashes once it has no `callsLeft` or `writesLeft`. */
    storageOf: (tab) => ({
      getItem: (key) => call(tab, read, key),
      setItem: (key, text) => call(tab, write, key, text),
      removeItem: (key) => call(tab, write, key),
    }),
    arm: faults.arm,
    fill(room) {
      capacity = size() + room
    },
    heal() {
      faults.clear()
      capacity = Number.POSITIVE_INFINITY
    },
    isSound: () => faults.isClear() && capacity === Number.POSITIVE_INFINITY,
    isOverrun: () => calls > BUDGET,
  }
}
