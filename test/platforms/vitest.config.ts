import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

// Each wait is for a condition. The limits are generous, and only end a test that has failed.
export default defineConfig({
  test: {
    root: fileURLToPath(new URL('.', import.meta.url)),
    include: ['*.check.ts'],
    globalSetup: ['../package/pack.ts', 'install.ts'],
    env: { NEXT_TELEMETRY_DISABLED: '1' },
    fileParallelism: false,
    testTimeout: 600_000,
    hookTimeout: 600_000,
    expect: { poll: { timeout: 30_000 } },
  },
})
