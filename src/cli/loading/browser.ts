const nothing = () => {}

const events = { addEventListener: nothing, removeEventListener: nothing, dispatchEvent: nothing }

const memoryStorage = (): Storage => {
  const data = new Map<string, string>()
  return {
    get length() {
      return data.size
    },
    key: (index) => [...data.keys()][index] ?? null,
    getItem: (key) => data.get(key) ?? null,
    setItem: (key, value) => void data.set(key, `${value}`),
    removeItem: (key) => void data.delete(key),
    clear: () => data.clear(),
  }
}

const element = () => ({
  ...events,
  style: { setProperty: nothing },
  dataset: {},
  classList: { add: nothing, remove: nothing, toggle: nothing, contains: () => false },
  getAttribute: () => null,
  setAttribute: nothing,
  appendChild: nothing,
})

/** Gives the app's modules as much of a browser as they tend to read while they load. */
export const addBrowserGlobals = (): void => {
  if ('window' in globalThis) return
  const globals = {
    ...events,
    window: globalThis,
    self: globalThis,
    localStorage: memoryStorage(),
    sessionStorage: memoryStorage(),
    location: new URL('http://localhost/'),
    navigator: { userAgent: '', platform: '', language: 'en-US', languages: ['en-US'] },
    document: {
      ...events,
      documentElement: element(),
      head: element(),
      body: element(),
      cookie: '',
      visibilityState: 'visible',
      createElement: element,
      getElementById: () => null,
      querySelector: () => null,
      querySelectorAll: () => [],
    },
    matchMedia: () => ({ ...events, matches: false, addListener: nothing }),
    innerWidth: 1280,
    innerHeight: 800,
    devicePixelRatio: 1,
    __DEV__: false,
  }
  // Newer versions of Node have getters for some of these, and a localStorage on disk.
  for (const [name, value] of Object.entries(globals)) {
    Object.defineProperty(globalThis, name, { value, configurable: true, writable: true })
  }
}
