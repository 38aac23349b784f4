import { defineConfig } from 'vitest/config'
import main from '../../vitest.config.ts'

// These tests need the packages of this folder, which the main suite does not install.
export default defineConfig({
  root: import.meta.dirname,
  resolve: main.resolve,
  test: {
    include: ['*.storage.ts'],
    testTimeout: 120_000,
    onConsoleLog: main.test?.onConsoleLog,
  },
})
