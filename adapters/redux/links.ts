import type { Fields } from '../../src/common/data'
import type { MaybePromise } from '../../src/common/task'
import type { Applying } from '../../src/opening/host'
import type { Action } from './host'

/** A PERSIST action, which is the only way to reach a store. */
interface Link {
  action: Action
  /** Whether its persistor is waiting for a REHYDRATE. */
  isRegistered: boolean
}

/** What a REHYDRATE of the guard's own brings. */
export interface Arrival {
  state?: Fields
  how?: Applying
  /** Says that it has been through the reducer, if a middleware has made it wait. */
  onArrival?(): void
}

/** The stores that a reducer serves, and the REHYDRATEs on their way to it. */
export interface Links {
  has(action: Action): boolean
  /** Whether a persistor has yet to get its REHYDRATE. */
  isWaiting(): boolean
  /** There is more than one where stores were made at the same time, as StrictMode does. */
  add(link: Link, others: 'keep' | 'drop'): void
  rehydrate(arrival: Arrival, version: number, error?: Error): MaybePromise<void>
  /** The REHYDRATE that is next to reach the reducer, if the guard has sent one. */
  next(): Arrival | undefined
  arrive(): void
}

export const createLinks = (key: string): Links => {
  let links: Link[] = []
  const underWay: Arrival[] = []

  const send = (
    link: Link,
    arrival: Arrival,
    version: number,
    error?: Error,
  ): Promise<void> | undefined => {
    const { state } = arrival
    // The persistor strikes a key off for each REHYDRATE, whether or not it was registered.
    if (!link.isRegistered) link.action.register?.(key)
    link.isRegistered = true
    underWay.push(arrival)
    try {
      link.action.rehydrate?.(
        key,
        state && { ...state, _persist: { version, rehydrated: true } },
        error,
      )
    } catch (thrown) {
      if (underWay.includes(arrival)) {
        underWay.pop()
        throw thrown
      }
      // Once the reducer has run, the store holds the record, whatever a subscriber throws.
      console.error(thrown)
    }
    link.isRegistered = false
    if (underWay.includes(arrival)) return new Promise((resolve) => (arrival.onArrival = resolve))
  }

  return {
    has: ({ rehydrate }) => links.some(({ action }) => action.rehydrate === rehydrate),
    isWaiting: () => !underWay.length && links.some(({ isRegistered }) => isRegistered),
    add(link, others) {
      links = others === 'keep' ? [...links, link] : [link]
    },
    rehydrate: (arrival, version, error) =>
      links.map((link) => send(link, { ...arrival }, version, error)).pop(),
    next: () => underWay[0],
    arrive: () => underWay.shift()?.onArrival?.(),
  }
}
