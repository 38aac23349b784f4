/** Lets everything finish that waits on no timer. */
const drain = () => new Promise((resolve) => setImmediate(resolve))

const createClock = () => {
  let now = Date.UTC(2030, 0)
  let timers = []
  const schedule = (timer) => {
    timer.due = now + timer.delay
    const later = timers.findIndex(({ due }) => due > timer.due)
    timers.splice(later < 0 ? timers.length : later, 0, timer)
    return timer
  }
  const cancel = (timer) => {
    timers = timers.filter((other) => other !== timer)
  }
  const runUntil = async (end) => {
    await drain()
    while (timers[0]?.due <= end) {
      const timer = timers.shift()
      now = timer.due
      if (timer.repeats) schedule(timer)
      timer.action()
      await drain()
    }
  }
  return {
    now: () => now,
    isIdle: () => timers.length === 0,
    async pass(ms) {
      const end = now + ms
      await runUntil(end)
      now = end
    },
    /** Runs until nothing is left to do. */
    async settle() {
      await runUntil(Number.POSITIVE_INFINITY)
      now++
    },
    globals: {
      setTimeout: (action, delay = 0, ...args) =>
        schedule({ delay, action: () => action(...args) }),
      setInterval: (action, delay) => schedule({ delay: delay || 1, action, repeats: true }),
      clearTimeout: cancel,
      clearInterval: cancel,
    },
  }
}

/** Runs `work` with a stand-in for the timers and the date. */
export const withClock = async (work) => {
  const clock = createClock()
  const standIns = {
    ...clock.globals,
    // A real channel delivers in real time. Stores in one process reach each other without it.
    BroadcastChannel: undefined,
  }
  const { now } = Date
  const originals = Object.entries(standIns).map(([name, value]) => {
    const original = Object.getOwnPropertyDescriptor(globalThis, name)
    Object.defineProperty(globalThis, name, { value, configurable: true, writable: true })
    return [name, original ?? { value: undefined }]
  })
  Date.now = clock.now
  try {
    return await work(clock)
  } finally {
    Date.now = now
    for (const [name, original] of originals) Object.defineProperty(globalThis, name, original)
  }
}
