// The type tests and the compiler's errors, from the packed declarations, on each compiler.
import { mkdirSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { beforeAll, describe, expect, test } from 'vitest'
import { devDependencies } from '../../package.json'
import { LONGEST_ERROR, MISTAKES, START } from '../types/mistakes'
import { createApp } from './app'
import { repo } from './run'

const COMPILERS = ['5.4', '5.9', '7']
const PACKAGES = [
  'react',
  '@types/react',
  'zustand',
  'redux',
  'redux-persist',
  '@reduxjs/toolkit',
  'zod',
  'valibot',
  'arktype',
]

const TESTS = readdirSync(join(repo, 'test'), { recursive: true, encoding: 'utf8' })
  .map((file) => file.replaceAll('\\', '/'))
  .filter((file) => /^(types|zustand|redux)\/(.*\.test-d|stateOf)\.ts$/.test(file))
const sourceOf = (file) => readFileSync(join(repo, 'test', file), 'utf8')

/** Those that reach into the source are for `npm test` alone. */
const PUBLIC_TESTS = TESTS.filter((file) => !sourceOf(file).includes('/src/'))
const HOST_TESTS = TESTS.filter((file) => file.startsWith('types/host/'))

const onHost = (source) =>
  source
    .replace("'carryover/zustand'", "'zustand/middleware'")
    .replace("'carryover/redux'", "'redux-persist'")

let app: Awaited<ReturnType<typeof createApp>>
beforeAll(async () => {
  app = await createApp({
    ...Object.fromEntries([...PACKAGES, 'vitest'].map((name) => [name, devDependencies[name]])),
    ...Object.fromEntries(COMPILERS.map((tag) => [`typescript-${tag}`, `npm:typescript@${tag}`])),
  })
})

/** Compiles sources by their file names, and gives the whole text of each error. */
const errorsOf = async (compiler, sources) => {
  for (const [file, source] of Object.entries(sources)) {
    mkdirSync(dirname(join(app.folder, file)), { recursive: true })
    app.write(file, source)
  }
  app.write('tsconfig.json', {
    files: Object.keys(sources),
    compilerOptions: {
      module: 'preserve',
      moduleResolution: 'bundler',
      target: 'es2022',
      types: [],
      strict: true,
      noUncheckedIndexedAccess: true,
      skipLibCheck: true,
      noEmit: true,
    },
  })
  try {
    await app.run('node', `node_modules/typescript-${compiler}/bin/tsc`, '--pretty', 'false')
    return []
  } catch (failure) {
    return failure.message.match(/.*error TS.*(\n .*)*/g) ?? [failure.message]
  }
}

const sourcesOf = (files, change = (source) => source) =>
  Object.fromEntries(files.map((file) => [file, change(sourceOf(file))]))

describe.each(COMPILERS)('TypeScript %s', (compiler) => {
  test('passes the type tests', async () => {
    expect(PUBLIC_TESTS).toEqual(expect.arrayContaining(['zustand/types.test-d.ts', ...HOST_TESTS]))
    expect(await errorsOf(compiler, sourcesOf(PUBLIC_TESTS))).toEqual([])
  })

  test("H3 compiles the same stores with the hosts' own imports", async () => {
    const sources = sourcesOf(HOST_TESTS, onHost)
    expect(Object.values(sources).join()).not.toContain("'carryover")
    expect(await errorsOf(compiler, sources)).toEqual([])
  })

  test('gives one short error for each mistake, which names its cause', async () => {
    const sources = MISTAKES.map(([, code], i) => [`mistake-${i}.ts`, START + code])
    const errors = await errorsOf(compiler, Object.fromEntries(sources))
    for (const [i, [title, , message]] of MISTAKES.entries()) {
      const own = errors.filter((error) => error.startsWith(`mistake-${i}.ts`))
      expect.soft(own, title).toEqual([expect.stringMatching(message)])
      expect.soft(own.join().replace(/^.*?TS\d+: /, '').length, title).toBeLessThan(LONGEST_ERROR)
    }
  })
})
