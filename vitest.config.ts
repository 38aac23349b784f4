import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

const at = (path: string) => fileURLToPath(new URL(path, import.meta.url))

// Tests import the package by its public names.
const source = [
  { find: /^carryover$/, replacement: at('src/index.ts') },
  { find: /^carryover\/testing$/, replacement: at('src/testing/index.ts') },
  {
    find: /^carryover\/((?:zustand|redux)(?:\/lite)?|react)$/,
    replacement: at('adapters/$1/index.ts'),
  },
]

// These have installs, and runs, of their own.
const apart = ['**/node_modules/**', 'test/platforms/**', 'test/storages/**']

export default defineConfig({
  resolve: { alias: source },
  test: {
    include: ['test/**/*.test.{ts,tsx}'],
    exclude: ['**/.blocks/**', ...apart],
    testTimeout: 60_000,
    // Hundreds of tests upgrade a store, and each would print the line that says so.
    onConsoleLog: (text) => !text.includes('upgraded from version'),
    typecheck: {
      enabled: true,
      exclude: apart,
      include: ['test/**/*.test-d.ts'],
      tsconfig: 'test/tsconfig.json',
    },
  },
})
