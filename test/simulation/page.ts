import { createRequire } from 'node:module'
import { fileURLToPath } from 'node:url'
import { buildSync } from 'esbuild'

// Each tab gets carryover's modules afresh, as a page does. So tabs share nothing but the storage
// and a channel, and a history leaves nothing behind for the next.

const at = (path) => fileURLToPath(new URL(path, import.meta.url))

const { outputFiles } = buildSync({
  entryPoints: [at('guardedApp.ts')],
  tsconfig: at('../tsconfig.json'),
  bundle: true,
  write: false,
  platform: 'node',
  external: ['zustand', 'redux', 'redux-persist', '@reduxjs/toolkit', 'immer'],
})
const evaluate = new Function('module', 'require', 'BroadcastChannel', outputFiles[0].text)

const required = new Map()
const require = (name) => {
  if (!required.has(name)) required.set(name, createRequire(import.meta.url)(name))
  return required.get(name)
}

/** Gives the exports of `guardedApp.ts`. With no `Channel`, the page is not in a browser. */
export const openPage = (Channel?) => {
  const module = {}
  evaluate(module, require, Channel)
  return module.exports
}

/** Gives each tab its `BroadcastChannel`. A message takes `delay` milliseconds. */
export const createChannels = (delay) => {
  const open = []
  return (tab) =>
    class {
      constructor() {
        open.push([tab, this])
      }
      postMessage(data) {
        if (tab.gone) return
        for (const [other, channel] of open) {
          if (other !== tab) setTimeout(() => other.gone || channel.onmessage({ data }), delay)
        }
      }
    }
}
