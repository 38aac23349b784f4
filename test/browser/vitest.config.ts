import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

// Each wait is for a condition. The limits are generous, and only end a test that has failed.
export default defineConfig({
  test: {
    root: fileURLToPath(new URL('.', import.meta.url)),
    include: ['*.browser.ts'],
    globalSetup: 'serveApps.ts',
    fileParallelism: false,
    testTimeout: 180_000,
    hookTimeout: 180_000,
    expect: { poll: { timeout: 30_000 } },
  },
})
