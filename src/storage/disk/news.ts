import { type Disk, keysInPage } from './disk'

// Tabs tell each other that a key has changed, but the data always comes from the storage. All
// stores share one channel, so a hot reload adds none.

/** The fingerprints of a text that a tab has written, and of the one that it meant to replace. */
export interface Succession {
  readonly print: number
  readonly over: number
  /** When the write began. */
  readonly time: number
}

export interface News {
  key: string
  succession?: Succession
  /** The announcement of a finished write says. A `storage` event does not. */
  isReset?: boolean
  /** When that reset began. A tab of 0.1 does not say. */
  resetAt?: number
}

const counts = /* @__PURE__ */ new Map<string, number>()
let channel: (BroadcastChannel & { unref?(): void }) | undefined
let onNews: ((news: News, sender?: Disk) => void) | undefined
/** Whether the page has been left, and may be in the back/forward cache. */
let isAway = false

const hear = (news: News, sender?: Disk): void => {
  counts.set(news.key, (counts.get(news.key) ?? 0) + 1)
  onNews?.(news, sender)
}

/** Node, Bun and Deno have a BroadcastChannel too. */
const hasBrowserChannel = (): boolean =>
  typeof BroadcastChannel === 'function' &&
  !('unref' in BroadcastChannel.prototype || 'Deno' in globalThis)

/** Whether this is a page or a worker: it has tabs beside it, and can be closed at any moment. */
export const isInBrowser = (): boolean => !!globalThis.document || hasBrowserChannel()

/** Whether other tabs' writes are sure to be announced. */
export const hearsTabs = (): boolean => (isAway || !!channel) && hasBrowserChannel()

const openChannel = (): void => {
  try {
    channel ??= new BroadcastChannel('carryover')
    channel.onmessage = (event) => hear(event.data)
    // In an app's tests, an open channel would keep the process running.
    channel.unref?.()
  } catch {
    // Firefox refuses one where cookies are blocked.
  }
}

/** A message to an open channel would evict the page from the back/forward cache. */
const onPageHide = (): void => {
  isAway = true
  channel?.close()
  channel = undefined
}

// A message can arrive before another process's localStorage shows the change; this event cannot.
const onStorage = ({ key }: Pick<StorageEvent, 'key'>): void => {
  for (const name of keysInPage) if (key === null || key === name) hear({ key: name })
}

const onPageShow = (): void => {
  if (!isAway) return
  listenForNews()
  // Any key may have changed meanwhile.
  onStorage({ key: null })
}

/** Listens from now on, if this is a browser. */
export const listenForNews = (listener = onNews): void => {
  if (!isInBrowser()) return
  onNews = listener
  isAway = false
  openChannel()
  const page = globalThis.window
  page?.addEventListener?.('storage', onStorage)
  page?.addEventListener?.('pagehide', onPageHide)
  page?.addEventListener?.('pageshow', onPageShow)
}

/** Whether another store has announced a write since this one last read the record. */
export const hasNews = (disk: Disk): boolean => disk.newsCount !== counts.get(disk.key)

export const markNewsAsRead = (disk: Disk): void => {
  disk.newsCount = counts.get(disk.key)
}

export const announce = (disk: Disk, details?: Partial<News>): void => {
  const news = { key: disk.key, isReset: false, ...details }
  const hadNews = hasNews(disk)
  // The last save of a page may come after the channel has been closed.
  if (isAway) openChannel()
  channel?.postMessage(news)
  if (isAway) onPageHide()
  // A channel does not hear itself, and this page may have a second store on the key.
  hear(news, disk)
  if (!hadNews) markNewsAsRead(disk)
}
