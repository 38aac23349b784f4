import { beforeEach, expect, vi } from 'vitest'
import { bothSizes, contract, settled } from './contract'

const TICK = 5

/** Lets `ms` pass on the fake clock, and promises run between its timers. */
export const idle = async (ms = 50) => {
  for (let passed = 0; passed < ms; passed += TICK) {
    await settled()
    vi.advanceTimersByTime(TICK)
  }
  await settled()
}

/** The result of a promise. One that hangs fails the test at once. */
export const finish = async (promise) => {
  let hasEnded = false
  const end = () => {
    hasEnded = true
  }
  Promise.resolve(promise).then(end, end)
  for (let round = 0; round < 20 && !hasEnded; round++) await idle()
  expect(hasEnded, 'the promise has settled').toBe(true)
  return promise
}

export const delay = (ms) => new Promise((resolve) => setTimeout(resolve, ms))

export const raise = (error = new Error('bug')) => {
  throw error
}

/** What has gone to `console.error`, as one text. */
export const logged = () => vi.mocked(console.error).mock.calls.flat().join('\n')

export const useFakeClock = () =>
  beforeEach(() => {
    vi.useFakeTimers({
      toFake: ['Date', 'setTimeout', 'clearTimeout', 'setInterval', 'clearInterval'],
    })
    vi.spyOn(console, 'error').mockImplementation(() => {})
    vi.spyOn(console, 'warn').mockImplementation(() => {})
  })

/** Adds `edit`, which changes the state and lets the save happen by itself, with no `flush()`. */
export const withEdit = (app) => ({
  ...app,
  async edit(patch) {
    app.set(patch)
    await idle()
  },
})

const timedWorld = (world) => ({
  ...world,
  async start(options?, on?) {
    const app = withEdit(world.create(options, on))
    await idle()
    return app
  },
})

const timed = (run) => (tests, kinds?) =>
  run((world, fullTest) => {
    useFakeClock()
    tests(() => timedWorld(world()), world().host, fullTest)
  }, kinds)

/** As `contract`, on a fake clock and a silent console. No save is hurried by `flush()`. */
export const timedContract = timed(contract)

/** The same on both sizes. */
export const timedBothSizes = timed(bothSizes)
