// Releases whose types still fit, and that lose data all the same, beside their harmless neighbours.
import { installWithTypes } from './app'
import { chained, describeReleases, HEAD, type Row, redux, zustand } from './stores'

const EMPTY = 'defineMigrations()'
const SIZE = '{ size: number }'

const NOTES = `{ notes: { text: string }[]; tags: string[]; theme: string; look: { dark: boolean } }`
const stepping = (changes: string, findings?: string[], type = NOTES): Row => ({
  before: chained(NOTES, EMPTY),
  after: chained(type, `${EMPTY}.step('s', ${changes})`),
  findings,
})
const withNotesAs = (name: string) => NOTES.replace('notes:', `${name}: { text: string }[]; notes:`)

const OVERWRITES: Record<string, Row> = {
  emptied: stepping('(d: any) => { d.notes = [] }', ['field-overwritten:notes']),
  'emptied-in-place': stepping('(d: any) => { d.tags.length = 0 }', ['field-overwritten:tags']),
  replaced: stepping(`replace((old: any) => ({ ...old, theme: 'light' }))`, [
    'field-overwritten:theme',
  ]),
  'converted-to-a-constant': stepping(`convert('tags', () => [])`, ['field-overwritten:tags']),
  'each-item-blanked': stepping(`(d: any) => { for (const n of d.notes) n.text = '' }`, [
    'field-overwritten:notes.*.text',
  ]),
  'object-reset': stepping('(d: any) => { d.look = { dark: true } }', ['field-overwritten:look']),
  'given-a-new-id': stepping('(d: any) => { d.theme = crypto.randomUUID() }', [
    'field-overwritten:theme',
  ]),
  'emptied-after-a-field-change': stepping(
    `add('x', 1), (d: any) => { d.notes = [] }, remove('x')`,
    ['field-overwritten:notes'],
  ),
  filtered: stepping(`(d: any) => { d.notes = d.notes.filter((n: any) => n.text.length > 99) }`),
  'filtered-by-name': stepping(`convert('tags', (all: any) => all.filter((t: any) => t === 'a'))`),
  mapped: stepping(`convert('theme', (old: any) => (old === 'night' ? 'dark' : 'light'))`),
  parsed: stepping(`convert('theme', (old: any) => String(Number(old) || 0))`),
  moved: stepping('(d: any) => { d.old = d.notes; d.notes = [] }', [], withNotesAs('old')),
  'moved-by-the-step-before': stepping(
    `(d: any) => { d.old = d.notes }).step('t', (d: any) => { d.notes = [] }`,
    [],
    withNotesAs('old'),
  ),
  'last-choice-left': {
    before: chained(`{ mode: 'a' | 'b' }`, EMPTY),
    after: chained(`{ mode: 'a' | 'c' }`, `${EMPTY}.step('s', convert('mode', () => 'a'))`),
  },
}

const PERSON = '{ who: { first: string; last: string } }'
const COPIES: Record<string, Row> = {
  copied: {
    before: chained(SIZE, EMPTY),
    after: chained('{ px: string }', `${EMPTY}.step('s', (d: any) => { d.px = d.size + 'px' })`),
  },
  'copied-under-a-schema': {
    before: chained(SIZE, `${EMPTY}.validate(z.object({ size: z.number() }))`),
    after: chained(
      '{ font: number }',
      `${EMPTY}.step('s', (d: any) => { d.font = d.size }).validate(z.object({ font: z.number() }))`,
    ),
  },
  'copied-in-items': {
    before: zustand('{ rows: { a: string }[] }'),
    after: zustand(
      '{ rows: { b: string; c?: 1 }[] }',
      'version: 1, migrate: (s: any) => ({ rows: s.rows.map((r: any) => ({ ...r, b: r.a })) })',
    ),
  },
  'copied-in-part': {
    before: chained(PERSON, EMPTY),
    after: chained('{ name: string }', `${EMPTY}.step('s', (d: any) => { d.name = d.who.first })`),
    findings: ['field-removed:who'],
  },
  'no-candidate-in-another-list': {
    before: chained('{ pin: boolean; rows: {id: 1}[] }', EMPTY),
    after: chained('{ wide: boolean; rows: { id: 1; on?: boolean }[] }', EMPTY),
    findings: ['field-removed:pin'],
    says: '"candidates":["wide"]',
  },
}

const MERGE = 'merge: (stored, now) => ({ ...now, ...schema.safeParse(stored).data })'
const merging = (type: string, schema: string, options = MERGE) =>
  zustand(type, options, `const schema = ${schema}`)
const narrowed = (type: string, [before, after]: string[], findings?: string[]): Row => ({
  before: merging(type, before),
  after: merging(type, after),
  findings,
})
const sized = (z: string, ...rules: string[]) =>
  rules.map((rule) => `${z}.object({ size: ${z}.number()${rule} })`)
const validated = (type: string, schema: string) => chained(type, `${EMPTY}.validate(${schema})`)
const MAIL = '{ mail: string; tags: string[] }'
const mail = (rule: string) =>
  `z3.object({ mail: z3.string().email(), tags: z3.string().array()${rule} })`

const SCHEMAS: Record<string, Row> = {
  'limit-lowered': narrowed(SIZE, sized('z', '.min(8).max(99)', '.min(8).max(98)'), [
    'field-retyped:size',
  ]),
  'limit-raised': narrowed(SIZE, sized('z', '.int().min(8).max(40)', '.min(6).max(99)')),
  'limit-with-a-fallback': narrowed(SIZE, sized('z', '', '.max(40).catch(14)'), [
    'field-retyped:size',
  ]),
  'list-limited': narrowed(MAIL, [mail(''), mail('.max(20)')], ['field-retyped:tags']),
  'required-by-merge': {
    before: merging(SIZE, 'z.object({ size: z.number() })'),
    after: merging(
      '{ size: number; gap: number }',
      'z.object({ size: z.number(), gap: z.number() })',
    ),
    findings: ['field-required:gap'],
  },
  'defaulted-by-merge': {
    before: merging(SIZE, 'z.object({ size: z.number() })'),
    after: merging(
      '{ size: number; gap: number }',
      'z.object({ size: z.number(), gap: z.number() })',
      'merge: (stored: any, now) => schema.parse({ ...now, ...stored })',
    ),
  },
  'narrowed-with-a-step': {
    before: merging(SIZE, sized('z', '')[0]),
    after: merging(
      SIZE,
      sized('z', '.max(10)')[0],
      `${MERGE}, version: 1, migrate: (s: any) => ({ size: Math.min(s.size, 10) })`,
    ),
  },
  'schema-of-one-field': {
    before: zustand(SIZE),
    after: merging(
      SIZE,
      'z.number().max(10)',
      'merge: (stored: any, now) => ({ size: schema.safeParse(stored?.size).data ?? now.size })',
    ),
    findings: ['field-retyped:size'],
  },
  'zod-3-narrowed': {
    before: validated(SIZE, sized('z3', '.max(99)')[0]),
    after: validated(SIZE, sized('z3', '.max(50)')[0]),
    findings: ['field-retyped:size'],
  },
  'first-schema': {
    before: chained(MAIL, EMPTY),
    after: validated(MAIL, mail('')),
    findings: ['field-retyped:mail'],
  },
  'first-schema-as-wide': {
    before: chained('{ size: number; at: Date; id?: string }', EMPTY),
    after: validated(
      '{ size: number; at: Date; id?: string }',
      'z.object({ size: z.number(), at: z.coerce.date(), id: z.string().optional() })',
    ),
  },
}

const LOOK = '{ size: number; theme: string }'
const REAL = { size: '3', _persist: '{"version":0}' }
const manifest = (entries: string, version = 1, defaults = `{ size: 1, theme: 'light' }`) =>
  `${HEAD}const defaults = ${defaults}
  persistReducer({ key: 'KEY', storage, version: ${version}, migrate: createMigrate({ ${entries} } as any) }, () => defaults)`
const edited = (before: string, after: string, findings?: string[]): Row => ({
  before: manifest(`1: (s: any) => (${before})`),
  after: manifest(`1: (s: any) => (${after})`),
  record: REAL,
  findings,
})
const times = (n: number, key = 1) => `${key}: (s: any) => ({ ...s, size: s.size * ${n} })`
const adopted = (entries: string) =>
  chained(SIZE, `defineMigrations({ from: adopt({ ${entries} }, 1) })`)
const migrating = (version: number, body: string) =>
  zustand(SIZE, `version: ${version}, migrate: (s: any, from) => ({ size: ${body} })`)
const FILLS = '1: (s: any) => ({ ...defaults, ...s })'

const FALLS_BACK = '1: (s: any) => ({ ...s, size: s.size || defaults.size })'

const OLD_STEPS: Record<string, Row> = {
  'entry-edited': edited(`{ ...s, theme: 'dark' }`, `{ ...s, theme: 'light' }`, [
    'step-changed:migrate/1',
  ]),
  'entry-reworded': edited(`{ ...s, theme: 'dark' }`, `Object.assign({}, s, { theme: "dark" })`),
  'entry-with-the-time': edited(`{ ...s, theme: Date() }`, `{ ...s, theme: Date() }`),
  'entry-edited-with-no-record': {
    before: manifest(times(2)),
    after: manifest(times(3)),
    findings: ['step-changed:migrate/1'],
    unexamined: 'no record reaches',
  },
  'entry-added': { before: manifest(times(2)), after: manifest(`${times(2)}, ${times(3, 2)}`, 2) },
  'entry-added-too-low': {
    before: manifest(times(2), 2),
    after: manifest(`${times(2)}, ${times(3, 2)}`, 2),
    findings: ['step-changed:migrate/2'],
    unexamined: 'no record reaches',
  },
  'defaults-changed': {
    before: manifest(FILLS),
    after: manifest(FILLS, 1, `{ size: 2, theme: 'dark', gap: 4 }`),
    record: REAL,
  },
  'fallback-changed': {
    before: manifest(FALLS_BACK),
    after: manifest(FALLS_BACK, 1, `{ size: 2, theme: 'light' }`),
    record: { ...REAL, size: '0' },
  },
  'defaults-changed-and-reworded': {
    before: manifest(FILLS),
    after: manifest(
      '1: (old: any) => Object.assign({}, defaults, old)',
      1,
      `{ size: 2, theme: 'x' }`,
    ),
    record: REAL,
  },
  'function-edited': {
    before: migrating(1, 's.size * 2'),
    after: migrating(1, 's.size * 3'),
    record: { state: { size: 3 }, version: 0 },
    findings: ['step-changed:migrate'],
  },
  'function-grown': {
    before: migrating(1, 's.size * 2'),
    after: migrating(2, '(from < 1 ? s.size * 2 : s.size) + 1'),
    record: { state: { size: 3 }, version: 0 },
  },
  'adopted-as-it-was': {
    before: redux(SIZE, `keyPrefix: '', version: 1, migrate: createMigrate({ ${times(2)} })`),
    after: adopted(times(2)),
    record: REAL,
  },
  'adopted-and-edited': {
    before: redux(SIZE, `keyPrefix: '', version: 1, migrate: createMigrate({ ${times(2)} })`),
    after: adopted(times(3)),
    record: REAL,
    findings: ['step-changed:adopt()'],
  },
  'adopted-above-its-version': {
    before: adopted(times(2)),
    after: adopted(`${times(2)}, ${times(3, 2)}`),
    record: REAL,
    findings: ['entry-above-version:2'],
  },
  'above-from-the-start': {
    before: manifest(times(2, 2)),
    after: manifest(times(2, 2)),
    record: REAL,
    unexamined: 'entry 2, but `version` is 1',
  },
}

const second = (options: string, wrap = (call: string) => call) =>
  `${zustand(LOOK)}\n${wrap(`create<{ z: 1 }>()(persist(() => null as never, { name: 'KEY', ${options} }))`)}`
const JSON_IN = (area: string) => `storage: createJSONStorage(() => ${area})`
const withJson = (code: string) => `import { createJSONStorage } from 'zustand/middleware'\n${code}`

const STANDING: Record<string, Row> = {
  'new-map': {
    before: redux('{ rows: { id: 1 }[] }'),
    after: redux('{ rows: { id: 1; by?: Map<string, 1> }[] }'),
    findings: ['not-json:rows.*.by'],
  },
  'old-set': {
    before: zustand('{ seen: Set<string> }'),
    after: zustand('{ seen: Set<string>; a: 1 }'),
    unexamined: 'seen is a Map or a Set',
  },
  'key-taken': {
    before: zustand(LOOK),
    after: withJson(second(JSON_IN('window.localStorage'))),
    findings: ['key-shared'],
  },
  'key-in-another-storage': {
    before: zustand(LOOK),
    after: withJson(second(JSON_IN('sessionStorage'))),
    unexamined: 'The other calls with this key',
  },
  'key-taken-in-a-branch': {
    before: zustand(LOOK),
    after: second('', (call) => `if (location.search) ${call}`),
    unexamined: 'The other calls with this key',
  },
}

const A = `.step('a', convert('size', (n: any) => n + 1))`
const B = `.step('b', convert('size', (n: any) => n * 2))`
const RENUMBERED: Record<string, Row> = {
  'moved-up': {
    before: chained(SIZE, EMPTY + A),
    after: chained(SIZE, EMPTY + B + A),
    record: { state: { size: 3 }, version: 0 },
  },
  'moved-below-a-recorded-start': {
    before: chained(SIZE, `defineMigrations({ from: 2 })${A}`),
    after: chained(SIZE, `defineMigrations()${A}.step({ name: 'z', version: 3 })`),
    findings: ['step-renumbered:a'],
    says: 'skip it',
  },
  lite: {
    before: chained(SIZE, EMPTY),
    after: chained('{ font: number }', `${EMPTY}.step('s', rename('size', 'font'))`).replace(
      'carryover/zustand',
      'carryover/zustand/lite',
    ),
  },
}

const PANES = (pane: string) => `{ left: ${pane}; right: ${pane} | null; tabs: ${pane}[] }`
const WORDING: Record<string, Row> = {
  'shared-type': {
    before: zustand(PANES('{ open: boolean }')),
    after: zustand(PANES('{ open: boolean; width: number }')),
    findings: ['field-required:left.width+2'],
    says: '"paths":["left.width","right.width","tabs.*.width"]',
  },
  'shared-choices': {
    before: zustand(`{ day: 'a' | 'b'; night: 'a' | 'b'; x: number; y: number }`),
    after: zustand(`{ day: 'a'; night: 'a'; x: string; y: string }`),
    findings: ['field-retyped:x', 'field-retyped:y', 'field-retyped:day+1'],
  },
  'throws-on-a-made-up-string': {
    before: zustand('{ url: string }'),
    after: zustand(
      '{ url: string }',
      'version: 1,\nmigrate: (s: any) => ({\nurl: new URL(s.url).host })',
    ),
    findings: ['step-failed:migrate'],
    says: /made-up-string.ts:14\).*made-up string.*real record.*"state":{"url":/,
  },
  'throws-on-an-empty-string': {
    before: zustand('{ a: string }'),
    after: zustand('{ a: string }', 'version: 1, migrate: (s: any) => ({ a: s.a[0].trim() })'),
    findings: ['step-failed:migrate'],
    says: '"fix":"Make the step work',
  },
  'throws-with-no-stack': {
    before: chained('{ a?: { b: 1 } }', EMPTY),
    after: chained('{ a?: { b: 1 } }', `${EMPTY}\n.step('s', () => { throw 'no' })`),
    findings: ['step-failed:s'],
    says: /no-stack.ts:13\)","fix":"Make the step work/,
  },
}

describeReleases(installWithTypes(), {
  ...OVERWRITES,
  ...COPIES,
  ...SCHEMAS,
  ...OLD_STEPS,
  ...STANDING,
  ...RENUMBERED,
  ...WORDING,
})
