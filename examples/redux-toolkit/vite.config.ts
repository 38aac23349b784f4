import { defineConfig } from 'vite'

export default defineConfig({
  // The examples share one node_modules, and two servers would overwrite each other's cache.
  cacheDir: '../../node_modules/.vite-redux-toolkit',
  build: { rolldownOptions: { input: ['index.html', 'old-release/index.html'] } },
})
