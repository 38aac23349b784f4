// The bare VM has no console and no intervals, and its setTimeout ignores the delay. These timers
// fire in the order that they are due, without the wait.
;(() => {
  const nextTask = globalThis.setTimeout
  const timers = new Map()
  let now = 0
  let lastId = 0

  const schedule = (timer) => {
    timers.set(timer.id, { ...timer, due: now + (timer.delay || 0) })
    nextTask(fireFirst, 0)
    return timer.id
  }

  const fireFirst = () => {
    const [first] = [...timers.values()].sort((a, b) => a.due - b.due || a.id - b.id)
    if (!first) return
    now = first.due
    if (first.repeats) schedule(first)
    else timers.delete(first.id)
    first.callback()
  }

  Object.assign(globalThis, {
    setTimeout: (callback, delay) => schedule({ id: ++lastId, callback, delay }),
    setInterval: (callback, delay) => schedule({ id: ++lastId, callback, delay, repeats: true }),
    clearTimeout: (id) => void timers.delete(id),
    clearInterval: (id) => void timers.delete(id),
    console: { log: print, warn: print, error: print },
  })
})()
