import { defineConfig } from 'tsdown'

export default defineConfig([
  {
    entry: {
      index: 'src/index.ts',
      zustand: 'adapters/zustand/index.ts',
      redux: 'adapters/redux/index.ts',
      react: 'adapters/react/index.ts',
      testing: 'src/testing/index.ts',
    },
    format: ['esm', 'cjs'],
    platform: 'neutral',
    target: 'es2021',
    dts: true,
    logLevel: 'warn',
    checks: { pluginTimings: false },
  },
  {
    entry: { cli: 'src/cli/main.ts' },
    platform: 'node',
    target: 'node20',
    fixedExtension: false,
    dts: false,
    logLevel: 'warn',
    checks: { pluginTimings: false },
  },
])
