/**
 * Calls `action` after `delay`, or sooner if the page is hidden or closed. It is then `leaving`,
 * and may be gone before a Web Lock could be granted. Returns what calls all of that off.
 */
export const postpone = (delay: number, action: (leaving: boolean) => unknown): (() => void) => {
  const timer = setTimeout(() => action(false), delay)
  const { window, document } = globalThis as Partial<typeof globalThis>
  const leave = ({ type }: Event) =>
    (type === 'pagehide' || document?.visibilityState === 'hidden') && action(true)
  // React Native has a `window` with no events.
  const listen = (method: 'addEventListener' | 'removeEventListener') => {
    window?.[method]?.('pagehide', leave)
    document?.[method]?.('visibilitychange', leave)
  }
  listen('addEventListener')
  return () => {
    clearTimeout(timer)
    listen('removeEventListener')
  }
}

/** Whether this is running for one of the app's own handlers of a page that is closing. */
export const isLeaving = (): boolean => /pagehide|unload/.test(`${globalThis.window?.event?.type}`)
