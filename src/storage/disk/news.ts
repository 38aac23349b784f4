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
  /** Every announcement says. A `storage` event does not. */
  isReset?: boolean
  /** When that reset began. A tab of 0.1 does not say. */
  resetAt?: number
}

const counts = /* @__PURE__ */ new Map<string, number>()
let channel: (BroadcastChannel & { unref?(): void }) | undefined
let onNews: ((news: News, sender?: Disk) => void) | undefined

const hear = (news: News, sender?: Disk): void => {
  counts.set(news.key, (counts.get(news.key) ?? 0) + 1)
  onNews?.(news, sender)
}

// A message can arrive before another process's localStorage shows the change; this event cannot.
const onStorage = ({ key }: StorageEvent): void => {
  for (const name of keysInPage) if (key === null || key === name) hear({ key: name })
}

/** Whether this is a page or a worker: it has tabs beside it, and can be closed at any moment. */
export const isInBrowser = (): boolean =>
  typeof BroadcastChannel === 'function' && !('unref' in BroadcastChannel.prototype)

export const listenForNews = (listener = onNews): void => {
  onNews = listener
  globalThis.window?.addEventListener?.('storage', onStorage)
  try {
    channel ??= new BroadcastChannel('carryover')
    channel.onmessage = (event) => hear(event.data)
    // Outside a browser, an open channel would keep the process running.
    channel.unref?.()
  } catch {
    // There is none in React Native, and Firefox refuses one where cookies are blocked.
  }
}

/** Whether other tabs' writes are sure to be announced. */
export const hearsTabs = (): boolean => !!channel && isInBrowser()

/** Whether another store has announced a write since this one last read the record. */
export const hasNews = (disk: Disk): boolean => disk.newsCount !== counts.get(disk.key)

export const markNewsAsRead = (disk: Disk): void => {
  disk.newsCount = counts.get(disk.key)
}

export const announce = (disk: Disk, details?: Pick<News, 'resetAt' | 'succession'>): void => {
  const news = { key: disk.key, isReset: !!details?.resetAt, ...details }
  const hadNews = hasNews(disk)
  channel?.postMessage(news)
  // A channel does not hear itself, and this page may have a second store on the key.
  hear(news, disk)
  if (!hadNews) markNewsAsRead(disk)
}
