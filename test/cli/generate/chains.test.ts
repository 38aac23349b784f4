// Where a step goes in a chain that exists.
import { beforeAll, describe, expect, test, vi } from 'vitest'
import type { App, Files } from '../app'
import { compile, expectRun, installApps, load, recordOf, type State, storeCode } from './apps'

vi.setConfig({ testTimeout: 240_000, hookTimeout: 240_000 })
const { changedApp } = installApps()

const storeOn = (name: string, state: State, chain: string): Files => ({
  [`src/${name}.ts`]: storeCode(
    name,
    'plain',
    state,
    ', migrations',
    `import { migrations } from './${name}Chain'`,
  ).replace('zustand/middleware', 'carryover/zustand'),
  [`src/${name}Chain.ts`]: chain,
})

const closing = (field: string) => `\ufeff// Größe 🙂
import {
    defineMigrations,
    remove,
} from "carryover";
import { z } from "zod";

export const migrations = defineMigrations<{ size: number; old: 1 }>()
    .step("tidy", remove("old")) // Since the first release.
    // Today's state.
    .ensure((draft) => { draft.${field}.toFixed(); })
    .validate(z.object({ ${field}: z.number() }));
`

const nested = (list: string, text: string) => `import { defineMigrations } from 'carryover'

const note = defineMigrations<{ ${text}: string }>()
export const migrations = defineMigrations<{ ${list}: unknown[] }>().nest('notes.*', note)
`

const release = (isNew: boolean): Files => {
  const pick = (before: string, after: string) => (isNew ? after : before)
  const [px, cards, body, dark] = [
    pick('size', 'px'),
    pick('notes', 'cards'),
    pick('text', 'body'),
    pick('dim', 'dark'),
  ]
  return {
    ...storeOn('closing', [`{ ${px}: number }`, `{ ${px}: 1 }`], closing(px)),
    ...storeOn(
      'part',
      [`{ notes: { ${body}: string }[] }`, '{ notes: [] }'],
      nested('notes', body),
    ),
    ...storeOn(
      'moved',
      [`{ ${cards}: { ${body}: string }[] }`, `{ ${cards}: [] }`],
      nested('notes', 'text'),
    ),
    // The field came with a default and no step, so the chain's type does not have it.
    ...storeOn(
      'harmless',
      [`{ n: number; ${dark}: boolean }`, `{ n: 1, ${dark}: false }`],
      `import { defineMigrations, rename } from 'carryover'
export const migrations = defineMigrations<{ m: number }>().step('rename-dim', rename('m', 'n'))`,
    ),
    ...storeOn(
      'begun',
      [`{ ${pick('a', 'b')}: number; ${px}: number }`, `{ ${pick('a', 'b')}: 1, ${px}: 1 }`],
      `import { defineMigrations${pick('', ', rename')} } from 'carryover'
export const migrations = defineMigrations<{ a: number; size: number }>()${pick('', ".step('by-hand', rename('a', 'b'))")}`,
    ),
    ...storeOn(
      'dropped',
      isNew
        ? ['{ n: number }', '{ n: 1 }']
        : ['{ n: number; drafts: { text: string }[] }', '{ n: 1, drafts: [] }'],
      `import { defineMigrations } from 'carryover'
export const migrations = defineMigrations<{ n: number; drafts: unknown[] }>()
  .nest('drafts.*', defineMigrations<{ text: string }>())`,
    ),
    ...storeOn(
      'schema',
      [`{ ${px}: number }`, `{ ${px}: 1 }`],
      `import { defineMigrations } from 'carryover'
import { z } from 'zod'
export const migrations = defineMigrations().validate(z.object({ ${px}: z.number() }))`,
    ),
  }
}

describe('a chain in a file of its own', () => {
  let app: App
  beforeAll(async () => {
    app = await changedApp(release(false), release(true))
    await expectRun(
      app,
      0,
      'generate',
      '--rename',
      'size=px',
      'notes.*.text=notes.*.body',
      'notes=cards',
      'dim=dark',
      '--remove',
      'drafts',
    )
  })

  test('compiles, and takes each value to its place', () => {
    expect(compile(app)).toBe('')
    const stored = {
      closing: { size: 2, old: 1 },
      part: { notes: [{ text: 'Milk' }] },
      moved: { notes: [{ text: 'Tea' }] },
      harmless: { m: 2, dim: true },
      begun: { a: 2, size: 3 },
      schema: { size: 2 },
      dropped: { n: 2, drafts: [{ text: 'Tea' }] },
    }
    const records = Object.entries(stored).map(([name, state]) => recordOf(name, 'chain', state))
    expect(load(app, Object.keys(stored), records)).toEqual({
      closing: { px: 2 },
      part: { notes: [{ body: 'Milk' }] },
      moved: { cards: [{ body: 'Tea' }] },
      harmless: { n: 2, dark: true },
      begun: { b: 2, px: 3 },
      schema: { px: 2 },
      dropped: { n: 2 },
    })
  })

  test('gets the step above what is about today, and nothing else changes', () => {
    expect(app.read('src/closingChain.ts')).toBe(
      closing('px')
        .replace('remove,\n', '$&    rename,\n')
        .replace('release.\n', '$&    .step("rename-size", rename("size", "px"))\n'),
    )
  })

  test('leaves a change inside a nested part to that part', () => {
    expect(app.read('src/partChain.ts')).toContain(`const note = defineMigrations<NotesItemV0>()
  .step('rename-text', rename('text', 'body'))
export const migrations = defineMigrations<{ notes: unknown[] }>().nest('notes.*', note)`)
  })

  test('keeps the history of a part that moves', () => {
    expect(app.read('src/movedChain.ts')).toContain(".nest('cards.*', note, { name: 'notes.*' })")
  })

  test('gives no step a name that another has', () => {
    expect(app.read('src/harmlessChain.ts')).toContain("'rename-dim-2'")
  })
})

test('what is unfinished fails the compiler and the check, and can be finished', async () => {
  const release = (type: string, defaults: string, label: string): Files => ({
    'src/user.ts': storeCode('user', 'chain', [type, defaults]),
    'src/tree.ts': storeCode(
      'tree',
      'chain',
      ['{ roots: Tree[] }', '{ roots: [] }'],
      '',
      `interface Tree { ${label}: string; kids: Tree[] }`,
    ),
  })
  const app = await changedApp(
    release(
      '{ name: string; age: string; size: number }',
      "{ name: '', age: '', size: 0 }",
      'label',
    ),
    release(
      '{ first: string; last: string; age: number; px: number }',
      "{ first: '', last: '', age: 0, px: 0 }",
      'title',
    ),
  )
  const flags = ['--custom', 'name', '--rename', 'size=px', 'roots.*.label=roots.*.title']
  const { unfinished, files } = JSON.parse(
    (await expectRun(app, 1, 'generate', '--json', ...flags)).stdout,
  )
  expect(files.filter((name) => name.endsWith('.snapshot.json'))).toEqual([])
  expect(unfinished).toHaveLength(3)
  const errors = compile(app)
  for (const place of unfinished) expect(errors).toContain(`${place.replace(':', '(')},`)
  // A rename would have reached only the depths that its path spells out.
  expect(app.read('src/tree.ts')).toContain('at every depth')

  const written = app.files()
  expect((await expectRun(app, 1, 'generate')).stdout).toContain('finishThisStep is not defined')
  expect(app.files()).toEqual(written)

  const split =
    "const [first = '', last = ''] = old.name.split(' ')\ndraft.first = first\ndraft.last = last\ndelete draft.name"
  const user = app
    .read('src/user.ts')
    .replace('finishThisStep(old)', 'Number(old) || 0')
    .replace('finishThisStep(draft, old)', split)
  app.write({ 'src/user.ts': user })
  await expectRun(app, 0, 'generate', '--store', 'user')
  expect(compile(app)).not.toContain('user.ts')
  const record = recordOf('user', 'chain', { name: 'Ada King', age: '36', size: 2 })
  expect(load(app, ['user'], [record]).user).toEqual({ first: 'Ada', last: 'King', age: 36, px: 2 })
})

test('a chain that stores share gets its step once, and only if each of them needs it', async () => {
  const release = (field: string): Files => {
    const store = (name: string, chain: string, own: string) =>
      storeCode(
        name,
        'plain',
        [`{ ${own}: number }`, `{ ${own}: 1 }`],
        `, migrations: ${chain}`,
        `import { ${chain} } from './chains'`,
      ).replace('zustand/middleware', 'carryover/zustand')
    return {
      'src/a.ts': store('a', 'both', field),
      'src/b.ts': store('b', 'both', field),
      'src/c.ts': store('c', 'one', field),
      'src/d.ts': store('d', 'one', 'size'),
      'src/chains.ts': `import { defineMigrations } from 'carryover'
export const both = defineMigrations()
export const one = defineMigrations()
`,
    }
  }
  const app = await changedApp(release('size'), release('px'))
  const { stdout } = await expectRun(app, 1, 'generate', '--rename', 'size=px')
  expect(stdout).toMatch(/c: .* other stores share its chain.*\nAt src\/chains.ts:3: /)
  expect(stdout).toContain('b: the check passes, and version 1 is recorded')
  expect(app.read('src/chains.ts').match(/\.step\(/g)).toHaveLength(1)
})

test('a schema that has narrowed under the same type gets a question, or a step to finish', async () => {
  const release = (rules: string) =>
    storeOn(
      'a',
      ['{ size: number; rows: { n?: number | undefined }[] }', '{ size: 20, rows: [] }'],
      `import { defineMigrations } from 'carryover'
import { z } from 'zod'
export const migrations = defineMigrations().validate(z.object({ ${rules} }))`,
    )
  const app = await changedApp(
    release('size: z.number(), rows: z.array(z.object({ n: z.number().optional() }))'),
    release('size: z.number().min(10), rows: z.array(z.object({ n: z.number() }))'),
  )
  expect((await expectRun(app, 1, 'generate')).stdout).toContain("--set 'rows.*.n=<JSON>'")
  await expectRun(app, 1, 'generate', '--set', 'rows.*.n=0')
  expect(app.read('src/aChain.ts')).toMatch(
    /convert\('size'.*schema refuses.*add\('rows.\*.n', 0\)/s,
  )
})
