// A step may read the clock or draw an id. With a fake clock and seeded chance it gives the same result each time,
// and by comparing two such runs the command learns which values come from them.
import { override, type Restore } from './override'

/** Snapshots hold results from the first of these, so it never changes. */
const CLOCKS = [
  { time: Date.UTC(2024, 0, 15, 12), seed: 1 },
  { time: Date.UTC(2037, 6, 28, 3, 41, 17, 389), seed: 2 },
] as const

export type Clock = 0 | 1

/** It ticks at each reading, so that code which waits for the time to change does end. */
const fakeClock = (start: number): Restore[] => {
  let time = start
  const now = () => time++
  const Real = Date
  const Fake = new Proxy(Real, {
    construct: (_, args, kind) => Reflect.construct(Real, args.length ? args : [now()], kind),
    apply: () => `${new Real(now())}`,
  })
  return [
    override(Real, 'now', now),
    override(Real.prototype, 'constructor', Fake),
    override(globalThis, 'Date', Fake),
  ]
}

const fakeChance = (seed: number): Restore[] => {
  let state = seed * 0x2545f491
  const next = () => {
    state = (state * 48271) % 0x7fffffff
    return state / 0x7fffffff
  }
  const digit = () => Math.floor(next() * 16).toString(16)
  const fill = (view: ArrayBufferView) => {
    const bytes = new Uint8Array(view.buffer, view.byteOffset, view.byteLength)
    for (const i of bytes.keys()) bytes[i] = next() * 256
    return view
  }
  return [
    override(Math, 'random', next),
    override(crypto, 'getRandomValues', fill),
    override(crypto, 'randomUUID', () =>
      'xxxxxxxx-xxxx-4xxx-8xxx-xxxxxxxxxxxx'.replace(/x/g, digit),
    ),
  ]
}

const within = async <T>(restores: Restore[], work: () => Promise<T>): Promise<T> => {
  try {
    return await work()
  } finally {
    for (const restore of restores.reverse()) restore()
  }
}

/** Does some work with a made-up clock and made-up chance. */
export const withFakeClock = <T>(clock: Clock, work: () => Promise<T>): Promise<T> =>
  within([...fakeClock(CLOCKS[clock].time), ...fakeChance(CLOCKS[clock].seed)], work)

/** The same with the real clock, which a schema may compare a real record's dates with. */
export const withFixedChance = <T>(work: () => Promise<T>): Promise<T> =>
  within(fakeChance(CLOCKS[0].seed), work)
