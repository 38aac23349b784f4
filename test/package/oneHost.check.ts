import { join } from 'node:path'
import { beforeAll, describe, expect, test } from 'vitest'
import { createApp } from './app'
import { JOBS, LOADERS, runJob, SAVED, writeJob } from './job'
import { LOWEST, NEWEST, nameOf } from './versions'

/** 5.4 brought `NoInfer`, and 5.4.2 is its first release. */
const COMPILERS = { 'typescript-lowest': '5.4.2', 'typescript-newest': 'latest' }

const RESOLUTIONS = {
  node16: { module: 'node16', loaders: ['import', 'require'] },
  bundler: { module: 'esnext', loaders: ['import'] },
}

const apps = [LOWEST, NEWEST].flatMap(({ zustand, redux, react, ...rest }) => [
  { name: 'zustand', peers: { zustand } },
  { name: 'redux', peers: { redux, 'redux-persist': rest['redux-persist'] } },
  {
    name: 'react',
    peers: { zustand, react, '@types/react': `${parseInt(react.replace('^', ''), 10)}` },
  },
])

let tools: Awaited<ReturnType<typeof createApp>>
beforeAll(async () => {
  const aliases = Object.entries(COMPILERS).map(([name, tag]) => [name, `npm:typescript@${tag}`])
  tools = await createApp(Object.fromEntries(aliases))
})

/** redux-persist's own types import React's. `skipLibCheck` would leave ours unchecked too. */
const HOST_ERROR = /^node_modules\/redux-persist\/types\/integration\/react\.d\.ts/

const errorsOf = async (app, compiler) => {
  try {
    await app.run('node', join(tools.folder, 'node_modules', compiler, 'bin/tsc'))
    return []
  } catch (failure) {
    const errors = failure.message.match(/.*error TS.*/g) ?? [failure.message]
    return errors.filter((error) => !HOST_ERROR.test(error))
  }
}

for (const { name, peers } of apps) {
  describe(`an app with only ${nameOf(peers)}`, () => {
    const jobs = JOBS.filter((job) => job.startsWith(name))
    let app: typeof tools
    beforeAll(async () => {
      app = await createApp(peers)
    })

    test('gets no other peer', () => {
      const installed = Object.keys(NEWEST).filter(app.versionOf)
      // Zustand 4 brings React itself, through use-sync-external-store.
      const brought = app.versionOf('use-sync-external-store') && { react: true }
      expect(installed).toEqual(
        Object.keys(NEWEST).filter((peer) => peer in { ...peers, ...brought }),
      )
    })

    test.each(Object.keys(LOADERS))('runs under %s', async (loader) => {
      for (const job of jobs) expect(await runJob(app, loader, job), job).toEqual(SAVED)
    })

    describe.each(Object.keys(COMPILERS))('%s', (compiler) => {
      test.each(Object.keys(RESOLUTIONS))(
        'compiles it, and its declarations, for %s',
        async (moduleResolution) => {
          const { module, loaders } = RESOLUTIONS[moduleResolution]
          for (const loader of loaders) writeJob(app, loader)
          app.write('tsconfig.json', {
            files: loaders.flatMap((loader) => jobs.map((job) => `${loader}/${job}.ts`)),
            compilerOptions: {
              module,
              moduleResolution,
              target: 'es2021',
              lib: ['es2021', 'dom'],
              types: [],
              strict: true,
              skipLibCheck: false,
              skipDefaultLibCheck: true,
              declaration: true,
              rootDir: '.',
              outDir: 'out',
            },
          })
          expect(await errorsOf(app, compiler)).toEqual([])
        },
      )
    })
  })
}
