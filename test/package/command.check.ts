import { expect, test } from 'vitest'
import { createApp } from './app'

const TSCONFIG = {
  compilerOptions: {
    target: 'ES2022',
    module: 'ESNext',
    moduleResolution: 'bundler',
    strict: true,
    skipLibCheck: true,
    noEmit: true,
  },
  include: ['*.ts'],
}

const store = (field: string, steps = '') => `
import { defineMigrations, rename } from 'carryover'
import { persist } from 'carryover/zustand'
import { create } from 'zustand'
${steps && `import type { V0 } from './carryover/settings/v0'`}

type State = { ${field}: number; tabs: { url: string; pinned?: boolean }[]; range: [number, number] }
const migrations = defineMigrations${steps && '<V0>'}()${steps}
export const useSettings = create<State>()(
  persist((): State => ({ ${field}: window.innerWidth, tabs: [], range: [0, 1] }), { name: 'settings', migrations }),
)`

const appOn = async (typescript?: string) => {
  const app = await createApp({ zustand: '5', react: '19', ...(typescript && { typescript }) })
  app.write('tsconfig.json', TSCONFIG)
  app.write('store.ts', store('size'))
  return { ...app, carryover: (...args) => app.run('node_modules/.bin/carryover', ...args) }
}

const expectRoutine = async ({ carryover, write, run }: Awaited<ReturnType<typeof appOn>>) => {
  expect(await carryover('snapshot')).toContain('settings: recorded version 0')
  write('store.ts', store('fontSize'))
  const finding = await carryover('check').catch((error) => error.message)
  const [step] = /\.step\(.*/.exec(finding) ?? []
  expect(step).toBe(`.step('rename-size', rename('size', 'fontSize'))`)
  write('store.ts', store('fontSize', step))
  await run('node', 'node_modules/typescript/bin/tsc')
  expect(await carryover('check')).toContain('settings: nothing is lost on the way to version 1')
  await carryover('snapshot')
  write('store.ts', store('points', step))
  expect(await carryover('generate', '--rename', 'fontSize=points')).toContain(
    'version 2 is recorded',
  )
  await run('node', 'node_modules/typescript/bin/tsc')
}

test.each(['5.4', '5.9', '6', '7.0', '7'])(
  'the command reads types, and writes a step, with TypeScript %s',
  async (version) => {
    await expectRoutine(await appOn(version))
  },
)

test.each(['4.9'])(
  'with TypeScript %s, it does so after the one install that it names',
  async (version) => {
    const app = await appOn(version)
    const message = await app.carryover('snapshot').catch((error) => error.message)
    const [, args = ''] = /Run npm (install [^,]+),/.exec(message) ?? []
    await app.run('npm', ...args.split(' '))
    expect(await app.carryover('snapshot')).toContain('settings: recorded version 0')
  },
)

test('the package brings no compiler, and says so to an app that has none', async () => {
  const app = await appOn()
  expect(app.versionOf('typescript')).toBeUndefined()
  await expect(app.carryover('check')).rejects.toThrow('TypeScript is not installed')
})
