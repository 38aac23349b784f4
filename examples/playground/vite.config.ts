import { defineConfig } from 'vite'

export default defineConfig({
  // The examples share one node_modules, and two servers would overwrite each other's cache.
  cacheDir: '../../node_modules/.vite-playground',
})
