// As much of a browser as an app's modules use while they load. Nothing in it reaches a network.
import { override } from './override'

const nothing = () => {}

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

const each = (names: string, value: unknown) =>
  Object.fromEntries(names.split(' ').map((name) => [name, value]))

/** What code reads as plain data, or loops on until it is empty. */
const PLAIN: Record<string | symbol, unknown> = {
  ...each('id className title lang dir content value src href cookie referrer', ''),
  ...each('textContent innerText innerHTML', ''),
  ...each('length childElementCount width height clientWidth clientHeight', 0),
  ...each('offsetWidth offsetHeight scrollTop scrollLeft', 0),
  ...each('firstChild lastChild firstElementChild lastElementChild', null),
  ...each('hasChildNodes hasAttribute contains', () => false),
  ...each('then toJSON', undefined),
  getAttribute: () => null,
  getPropertyValue: () => '',
  dataset: {},
  [Symbol.toPrimitive]: () => '',
  [Symbol.iterator]: () => [].values(),
}

/** A walk from parent to parent ends here. */
const MAX_DEPTH = 24

/** An object that has every property and method, beside its `own`. It keeps what is set on it. */
const anything = (own: object = {}, depth = 0, isCallable = false): object | null => {
  if (depth > MAX_DEPTH) return null
  const known = new Map<string | symbol, unknown>(Object.entries(own))
  const inner = () => anything({}, depth + 1, true)
  // A bound function can be called and constructed, and has no property that a proxy must report.
  return new Proxy(isCallable ? Object.bind(null) : {}, {
    get(_, key) {
      if (!known.has(key)) {
        known.set(key, Object.hasOwn(PLAIN, key) || typeof key === 'symbol' ? PLAIN[key] : inner())
      }
      return known.get(key)
    },
    set: (_, key, value) => !!known.set(key, value),
    apply: inner,
    construct: () => inner() ?? {},
  })
}

const VERSION =
  '5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/130.0.0.0 Safari/537.36'

const NAVIGATOR = {
  userAgent: `Mozilla/${VERSION}`,
  appVersion: VERSION,
  platform: 'Linux x86_64',
  vendor: 'Google Inc.',
  product: 'Gecko',
  language: 'en-US',
  languages: ['en-US'],
  onLine: false,
  maxTouchPoints: 0,
  hardwareConcurrency: 4,
}

const CLASSES = 'Node Element HTMLElement SVGElement HTMLCanvasElement HTMLIFrameElement Document'
const SERVICES =
  'history customElements CSS getComputedStyle Image Audio XMLHttpRequest WebSocket EventSource MutationObserver ResizeObserver IntersectionObserver'

/** `.invalid` is reserved, so this is nobody's host. */
export const PAGE_HOST = 'app.invalid'

/** Adds the browser's globals, once. */
export const addBrowserGlobals = (): void => {
  if ('window' in globalThis) return
  const location = new URL(`http://${PAGE_HOST}/`)
  const page = { readyState: 'complete', visibilityState: 'visible', hidden: false }
  const globals = {
    ...each('addEventListener removeEventListener dispatchEvent', nothing),
    ...each('requestAnimationFrame cancelAnimationFrame', nothing),
    ...each('window self top parent', globalThis),
    ...Object.fromEntries(CLASSES.split(' ').map((name) => [name, class {}])),
    ...each(SERVICES, anything({}, 0, true)),
    localStorage: memoryStorage(),
    sessionStorage: memoryStorage(),
    location,
    navigator: anything(NAVIGATOR),
    document: anything({ ...page, location, defaultView: globalThis, baseURI: location.href }),
    matchMedia: (media: string) => anything({ matches: false, media }),
    screen: anything({ width: 1280, height: 800 }),
    innerWidth: 1280,
    innerHeight: 800,
    devicePixelRatio: 1,
    __DEV__: false,
  }
  // Newer versions of Node have getters for some of these, and a localStorage on disk.
  for (const [name, value] of Object.entries(globals)) override(globalThis, name, value)
}
