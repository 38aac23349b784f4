import { createRequire } from 'node:module'
import { join } from 'node:path'
import { inject } from 'vitest'
import { at } from './apps'

const require = createRequire(import.meta.url)
const { runBuild } = require('metro')
const { getDefaultConfig, mergeConfig } = require('@react-native/metro-config')
const { FileStore } = require('metro-cache')

export const EXPORTS = ['on', 'off']

/** Makes a release bundle with React Native's own Metro config. Gives it and its source files. */
export const bundleWithMetro = async (entry, { exports, profile, serializer = {} }) => {
  const config = mergeConfig(getDefaultConfig(at()), {
    resolver: { unstable_enablePackageExports: exports === 'on', useWatchman: false },
    serializer,
    watchFolders: [at()],
    cacheStores: [new FileStore({ root: join(inject('scratch'), 'metro') })],
    fileMapCacheDirectory: inject('scratch'),
    reporter: { update() {} },
  })
  const { code, map } = await runBuild(config, {
    entry,
    platform: 'android',
    dev: false,
    minify: true,
    sourceMap: true,
    unstable_transformProfile: profile,
  })
  return { code, sources: JSON.parse(map).sources }
}
