/** Milliseconds that a slow read takes: well beyond the app's `timeout`. */
const SLOW = 400

/** No history needs this many calls, so tabs that make them are in a loop. */
const BUDGET = 5000

const GONE = new Error('The tab is gone.')

/**
 * One storage for all tabs, with the faults of a history. A call of an async one takes a
 * millisecond, so that other events can come between any two. `observer` hears of what happens.
 */
export const createDisk = (isAsync, observer = {}) => {
  const data = new Map()
  let faults = []
  let capacity = Number.POSITIVE_INFINITY
  let calls = 0

  const size = () => [...data.values()].reduce((sum, text) => sum + text.length, 0)

  /** Whether a fault of this kind applies now. It passes over `skip` calls, then takes `count`. */
  const strikes = (kind) => {
    const fault = faults.find((armed) => armed.kind === kind)
    if (!fault || fault.skip-- > 0) return false
    if (--fault.count === 0) faults = faults.filter((armed) => armed !== fault)
    return true
  }

  const read = (tab, key) => {
    if (strikes('failed read')) {
      observer.readFailed?.(tab)
      throw new Error('The read failed.')
    }
    const text = strikes('empty read') ? undefined : data.get(key)
    observer.read?.(tab, key, text, text !== data.get(key))
    return text ?? null
  }

  const write = (tab, key, text) => {
    if (strikes('failed write')) throw new Error('The write failed.')
    const old = data.get(key)
    if (text === undefined) data.delete(key)
    else if (size() - (old?.length ?? 0) + text.length <= capacity) data.set(key, text)
    else throw Object.assign(new Error('The storage is full.'), { name: 'QuotaExceededError' })
    observer.wrote?.(tab, key, text, old)
  }

  const call = (tab, operation, key, text?) => {
    const perform = () => {
      if (!tab.gone && (++calls > BUDGET || tab.callsLeft-- === 0)) tab.gone = true
      // A crashed tab's code cannot be stopped, but nothing that it does has any effect.
      if (tab.gone) throw GONE
      return operation(tab, key, text)
    }
    if (!isAsync) return perform()
    if (tab.gone) return Promise.reject(GONE)
    return new Promise((resolve, reject) =>
      setTimeout(() => {
        try {
          const answer = perform()
          if (operation !== read || !strikes('slow read')) return resolve(answer)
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
    /** The storage as one tab has it. The tab crashes once it has no `callsLeft`. */
    storageOf: (tab) => ({
      getItem: (key) => call(tab, read, key),
      setItem: (key, text) => call(tab, write, key, text),
      removeItem: (key) => call(tab, write, key),
    }),
    arm: (fault) => void faults.push({ ...fault }),
    fill(room) {
      capacity = size() + room
    },
    heal() {
      faults = []
      capacity = Number.POSITIVE_INFINITY
    },
    isSound: () => faults.length === 0 && capacity === Number.POSITIVE_INFINITY,
    isOverrun: () => calls > BUDGET,
  }
}
