import { buildSync } from 'esbuild'

export const HOSTS = ['react', 'redux', 'redux-persist', 'zustand']

/** Bundles `contents` for a browser, without the hosts, as an app in `folder` would. */
export const bundle = (contents, folder, options) =>
  buildSync({
    stdin: { contents, resolveDir: folder },
    absWorkingDir: folder,
    outfile: 'app.js',
    write: false,
    metafile: true,
    bundle: true,
    format: 'esm',
    platform: 'browser',
    external: HOSTS,
    define: { 'process.env.NODE_ENV': '"production"' },
    // A tsconfig's `paths` could lead `carryover` to the source.
    tsconfigRaw: {},
    ...options,
  })
