import { spawn, spawnSync } from 'node:child_process'
import {
  copyFileSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, relative } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build } from 'tsdown'
import { afterAll, beforeAll } from 'vitest'
import { dependencies } from '../../package.json'

const repo = fileURLToPath(new URL('../..', import.meta.url))

export type Files = Record<string, string | Uint8Array>

export interface Outcome {
  code: number | null
  stdout: string
  stderr: string
}

export interface App {
  folder: string
  write(files: Files): void
  read(name: string): string
  /** Every file's content, by name. */
  files(): Record<string, string>
  run(args: string, options?: { input?: string; env?: NodeJS.ProcessEnv }): Promise<Outcome>
}

const link = (root: string, names: string[]) => {
  for (const name of names) {
    mkdirSync(dirname(join(root, 'node_modules', name)), { recursive: true })
    symlinkSync(join(repo, 'node_modules', name), join(root, 'node_modules', name), 'junction')
  }
}

/**
 * Gives a maker of apps that have the checkout's build, the hosts and a compiler. `TYPESCRIPT` may
 * name the folder of another compiler than the checkout's.
 */
export const installWithTypes = (): ((files: Files) => App) => {
  const root = mkdtempSync(join(tmpdir(), 'carryover-test-'))
  afterAll(() => rmSync(root, { recursive: true, force: true }))
  link(root, [
    'typescript',
    'zustand',
    'redux',
    'redux-persist',
    '@reduxjs/toolkit',
    'immer',
    'zod',
  ])
  link(root, ['react', '@types/react'])
  if (process.env.TYPESCRIPT) {
    rmSync(join(root, 'node_modules/typescript'))
    symlinkSync(process.env.TYPESCRIPT, join(root, 'node_modules/typescript'), 'junction')
  }
  symlinkSync(repo, join(root, 'node_modules/carryover'), 'junction')
  const createApp = appsIn(root)
  return (files) => createApp({ 'tsconfig.json': JSON.stringify(TSCONFIG), ...files })
}

export const TSCONFIG = {
  compilerOptions: {
    target: 'ES2022',
    module: 'preserve',
    strict: true,
    skipLibCheck: true,
    noEmit: true,
    types: [],
    paths: { '@/*': ['./src/*'] },
  },
  include: ['src'],
}

/** Builds the package into a temporary `node_modules`, and gives a maker of apps beside it. */
export const installPackage = (): ((files: Files) => App) => {
  const root = mkdtempSync(join(tmpdir(), 'carryover-test-'))
  const installed = join(root, 'node_modules/carryover')
  afterAll(() => rmSync(root, { recursive: true, force: true }))
  beforeAll(async () => {
    // Apart, as they are shipped: the command and the app each have their own engine.
    for (const [name, file] of Object.entries({ index: 'src/index.ts', cli: 'src/cli/main.ts' })) {
      await build({
        config: false,
        cwd: repo,
        entry: { [name]: file },
        outDir: join(installed, 'dist'),
        fixedExtension: false,
        clean: false,
        dts: false,
        logLevel: 'error',
      })
    }
    copyFileSync(join(repo, 'package.json'), join(installed, 'package.json'))
    link(root, [...Object.keys(dependencies), 'zod', 'valibot', 'arktype'])
  }, 60_000)
  return appsIn(root)
}

function appsIn(root: string): (files: Files) => App {
  const installed = join(root, 'node_modules/carryover')
  return (files) => {
    const folder = mkdtempSync(join(root, 'app-'))
    const app: App = {
      folder,
      write(added) {
        for (const [name, content] of Object.entries(added)) {
          mkdirSync(dirname(join(folder, name)), { recursive: true })
          writeFileSync(join(folder, name), content)
        }
      },
      read: (name) => readFileSync(join(folder, name), 'utf8'),
      files: () =>
        Object.fromEntries(
          readdirSync(folder, { recursive: true, withFileTypes: true })
            .filter((entry) => entry.isFile())
            .map((entry) => relative(folder, join(entry.parentPath, entry.name)))
            .map((name) => [name.replaceAll('\\', '/'), app.read(name)]),
        ),
      run: (args, { input = '', env } = {}) =>
        new Promise((resolve, reject) => {
          const child = spawn(
            process.execPath,
            [join(installed, 'dist/cli.js'), ...args.split(' ').filter(Boolean)],
            {
              cwd: folder,
              env: { ...process.env, FORCE_COLOR: undefined, NO_COLOR: undefined, ...env },
            },
          )
          const text = { stdout: '', stderr: '' }
          for (const name of ['stdout', 'stderr'] as const) {
            child[name].setEncoding('utf8').on('data', (chunk) => {
              text[name] += chunk
            })
          }
          child.on('error', reject).on('close', (code) => resolve({ code, ...text }))
          child.stdin.on('error', () => {}).end(input)
        }),
    }
    app.write(files)
    return app
  }
}

/** A config with the given stores, each as source text. */
export const configOf = (stores: Record<string, string>, head = ''): Files => ({
  'carryover.config.ts': `
    import { add, adopt, convert, defineMigrations, remove, rename, replace } from 'carryover'
    ${head}
    export default { stores: {
      ${Object.entries(stores)
        .map(([name, store]) => `${JSON.stringify(name)}: ${store}`)
        .join(',\n')}
    } }`,
})

export interface JsonFinding {
  id: string
  store: string
  code: string
  message: string
  fix: string
  mend: string
  paths?: string[]
  ids?: string[]
  addStep?: string
  candidates?: string[]
  sources: string[]
  state?: unknown
}

export const findingsOf = ({ stdout, stderr }: Outcome): JsonFinding[] => {
  const { findings } = JSON.parse(stdout)
  if (!findings) throw new Error(stderr)
  return findings
}

/** The errors that the compiler finds in an app. */
export const compile = ({ folder }: App): string => {
  const tsc = join(repo, 'node_modules/typescript/bin/tsc')
  return spawnSync(process.execPath, [tsc], { cwd: folder, encoding: 'utf8' }).stdout
}
