import { defineConfig } from 'tsdown'
import { writeEntryFolders } from './build/writeEntryFolders.ts'

const subpaths = {
  zustand: 'adapters/zustand/index.ts',
  'zustand/lite': 'adapters/zustand/lite/index.ts',
  redux: 'adapters/redux/index.ts',
  'redux/lite': 'adapters/redux/lite/index.ts',
  react: 'adapters/react/index.ts',
  testing: 'src/testing/index.ts',
}

export default defineConfig([
  {
    entry: { index: 'src/index.ts', ...subpaths },
    format: ['esm', 'cjs'],
    // This leaves `process.env.NODE_ENV` for the app's bundler.
    platform: 'neutral',
    target: 'es2021',
    dts: true,
    sourcemap: true,
    outputOptions: {
      // Left alone, the bundler's helpers go into one entry, which all the others then require.
      codeSplitting: { groups: [{ name: 'runtime', test: /rolldown\/runtime/ }] },
    },
    hooks: { 'build:done': () => writeEntryFolders(Object.keys(subpaths)) },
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
