import 'fake-indexeddb/auto'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createAsyncStorage } from '@react-native-async-storage/async-storage/jest'
import Conf from 'conf'
import cookiesIn from 'cookies-js'
import * as keyval from 'idb-keyval'
import { JSDOM } from 'jsdom'
import localforage from 'localforage'
import { CookieStorage } from 'redux-persist-cookie-storage'
import { AsyncNodeStorage } from 'redux-persist-node-storage'
import { onTestFinished } from 'vitest'

let databases = 0
const newDatabase = () => `database-${databases++}`

const newFolder = () => {
  const folder = mkdtempSync(join(tmpdir(), 'carryover-'))
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }))
  return folder
}

const newWindow = () => {
  const { window } = new JSDOM('', { url: 'https://app.test/' })
  onTestFinished(() => window.close())
  return window
}

/** Real storages, each wired as an app would. `make` gives an empty one. */
export const packages = [
  { name: 'localStorage (jsdom)', make: () => newWindow().localStorage },
  {
    name: '`conf`',
    make() {
      const conf = new Conf({ cwd: newFolder() })
      return {
        getItem: (key) => conf.get(key) ?? null,
        setItem: (key, text) => conf.set(key, text),
        removeItem: (key) => conf.delete(key),
      }
    },
  },
  {
    name: 'localforage',
    make: () => localforage.createInstance({ name: newDatabase(), driver: localforage.INDEXEDDB }),
  },
  {
    name: 'idb-keyval',
    make() {
      const store = keyval.createStore(newDatabase(), 'state')
      return {
        getItem: async (key) => (await keyval.get(key, store)) ?? null,
        setItem: (key, text) => keyval.set(key, text, store),
        removeItem: (key) => keyval.del(key, store),
      }
    },
  },
  { name: 'redux-persist-node-storage', make: () => new AsyncNodeStorage(newFolder()) },
  { name: 'redux-persist-cookie-storage', make: () => new CookieStorage(cookiesIn(newWindow())) },
  { name: "AsyncStorage's mock", make: () => createAsyncStorage(newDatabase()) },
]
