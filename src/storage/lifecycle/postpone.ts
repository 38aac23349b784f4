import { isThenable, type MaybePromise } from '../../common/task'

/** All stores share one listener, so a hot reload adds none. */
const waiting = /* @__PURE__ */ new Set<() => unknown>()

const onLeave = ({ type }: Event): void => {
  if (type === 'pagehide' || document.visibilityState === 'hidden') {
    for (const action of [...waiting]) action()
  }
}

const listen = (method: 'addEventListener' | 'removeEventListener'): void => {
  // React Native has a `window` with no events.
  globalThis.window?.[method]?.('pagehide', onLeave)
  globalThis.document?.[method]?.('visibilitychange', onLeave)
}

/**
 * Calls `action` when the page is hidden or closed, or after `delay` if there is one. Returns what
 * calls that off.
 */
export const postpone = (delay: number | undefined, action: () => unknown): (() => void) => {
  const timer = delay === undefined ? undefined : setTimeout(action, delay)
  // On a server, the set would keep each request's store alive.
  if (globalThis.document ?? globalThis.window) waiting.add(action)
  listen('addEventListener')
  // A write to IndexedDB that begins now is more likely to end. This listener can keep a page out
  // of the back-forward cache, so it is there only while a timer runs.
  if (timer) globalThis.window?.addEventListener?.('beforeunload', action)
  return () => {
    clearTimeout(timer)
    waiting.delete(action)
    globalThis.window?.removeEventListener?.('beforeunload', action)
    if (!waiting.size) listen('removeEventListener')
  }
}

/** How long to wait for a read that can be done without, in milliseconds. */
export const PATIENCE = 2000

/** `value`, or nothing if that takes long or the page is hidden first. `value` must not reject. */
export const untilPageHidden = <T>(value: MaybePromise<T>): MaybePromise<T | undefined> =>
  isThenable(value)
    ? new Promise((resolve) => {
        const end = (result?: unknown) => {
          cancel()
          resolve(result as T)
        }
        const cancel = postpone(PATIENCE, () => end())
        value.then(end)
      })
    : value
