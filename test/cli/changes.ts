// Changes to a persisted type, and what each does to returning users. They are model-labelled.

export interface Change {
  before: string
  after: string
  /** Its findings in a store with `migrations`. */
  findings: string[]
  /** Those under Zustand's own merge, where they differ. */
  shallow?: string[]
  /** The changes that the printed steps make. Where this is absent, no step may be printed. */
  steps?: string[]
  candidates?: string[]
}

export const DECLARATIONS = `enum Tone { Warm = 'warm', Cold = 'cold' }
type Id = string & { brand: 'id' }
interface Tree { name: string; children: Tree[] }`

const harmless = (before: string, after: string): Change => ({ before, after, findings: [] })

export const CHANGES: Record<string, Change> = {
  renamed: {
    before: '{ size: number; tone: Tone; id: Id; tree: Tree; at: Date; pair: [number, string?] }',
    after:
      '{ fontSize: number; tone: Tone; id: Id; tree: Tree; at: Date; pair: [number, string?] }',
    findings: ['field-removed:size'],
    steps: [`rename('size', 'fontSize')`],
  },
  'moved-twice': {
    before: '{ dark: boolean; size: number }',
    after: '{ look: { dark: boolean; size: number; gap: number } }',
    findings: ['field-removed:dark', 'field-removed:size'],
    steps: [`rename('dark', 'look.dark')`, `rename('size', 'look.size')`],
  },
  'renamed-in-entries': {
    before: '{ cards: Record<string, { at: number; deckSlug?: string }> }',
    after: '{ cards: Record<string, { at: number; deckTag?: string }> }',
    findings: ['field-removed:cards.*.deckSlug'],
    steps: [`rename('cards.*.deckSlug', 'cards.*.deckTag')`],
  },
  'renamed-in-nullable': {
    before: '{ user: { nick: string } | null }',
    after: '{ user: { nickName: string } | null }',
    findings: ['field-removed:user.nick'],
    steps: [`rename('user.nick', 'user.nickName')`],
  },
  removed: {
    before: '{ a: number; b: string }',
    after: '{ a: number }',
    findings: ['field-removed:b'],
    steps: [`remove('b')`],
  },
  'number-to-text': {
    before: '{ rows: { id: number }[] }',
    after: '{ rows: { id: string }[] }',
    findings: ['field-retyped:rows.*.id'],
    steps: [`convert('rows.*.id', (old) => String(old))`],
  },
  'one-to-many': {
    before: '{ tag: string }',
    after: '{ tag: string[] }',
    findings: ['field-retyped:tag'],
    steps: [`convert('tag', (old) => [old])`],
  },
  tagged: {
    before: '{ rows: { text: string }[] }',
    after: `{ rows: { text: string; kind: 'text' }[] }`,
    findings: ['field-required:rows.*.kind'],
    steps: [`add('rows.*.kind', 'text' as const)`],
  },
  'renamed-among-others': {
    before: '{ token: string }',
    after: '{ mainKey: string; server: string }',
    findings: ['field-removed:token'],
    candidates: ['mainKey', 'server'],
  },
  'flag-inverted': {
    before: '{ compact: boolean }',
    after: '{ roomy: boolean }',
    findings: ['field-removed:compact'],
    candidates: ['roomy'],
  },
  'unit-changed': {
    before: '{ delaySeconds: number }',
    after: '{ delayMs: number }',
    findings: ['field-removed:delaySeconds'],
    candidates: ['delayMs'],
  },
  'two-into-one': {
    before: '{ first: string; last: string }',
    after: '{ name: string }',
    findings: ['field-removed:first', 'field-removed:last'],
    candidates: ['name'],
  },
  'renamed-and-retyped': {
    before: '{ size: number }',
    after: '{ fontSize: string; gap: number }',
    findings: ['field-removed:size'],
    candidates: ['gap', 'fontSize'],
  },
  'object-to-text': {
    before: '{ pay: { rates: { x: string | null } } }',
    after: '{ pay: { rate: string | null } }',
    findings: ['field-removed:pay.rates'],
    shallow: ['field-required:pay.rate', 'field-removed:pay.rates'],
    candidates: ['pay.rate'],
  },
  'text-to-parts': {
    before: '{ rows: { text: string }[] }',
    after: '{ rows: { parts: { text: string }[] }[] }',
    findings: ['field-required:rows.*.parts', 'field-removed:rows.*.text'],
    candidates: ['rows.*.parts'],
  },
  'text-to-number': {
    before: '{ n: string }',
    after: '{ n: number }',
    findings: ['field-retyped:n'],
  },
  'choice-removed': {
    before: `{ mode: 'a' | 'b' | 'c' }`,
    after: `{ mode: 'a' | 'c' }`,
    findings: ['field-retyped:mode'],
  },
  'branch-removed': {
    before: `{ all: ({ kind: 'a'; x: 1 } | { kind: 'b'; y: 1 } | { kind: 'c' })[] }`,
    after: `{ all: ({ kind: 'a'; x: 1 } | { kind: 'c' })[] }`,
    findings: ['field-retyped:all.*.kind'],
  },
  'null-removed': {
    before: '{ n: number | null }',
    after: '{ n: number }',
    findings: ['field-retyped:n'],
  },
  'required-in-items': {
    before: '{ rows?: { id?: string }[] }',
    after: '{ rows?: { id: string }[] }',
    findings: ['field-required:rows.*.id'],
  },
  'required-in-a-group': {
    before: '{ look: { gap?: number } }',
    after: '{ look: { gap: number } }',
    findings: ['field-required:look.gap'],
  },
  'added-in-nullable': {
    before: '{ user: { id: string } | null }',
    after: '{ user: { id: string; age: number } | null }',
    findings: ['field-required:user.age'],
  },
  'changed-in-a-map': {
    before: '{ byId: Map<string, { n: number }> }',
    after: '{ byId: Map<string, { n: string }> }',
    findings: ['field-retyped:byId.*.n'],
  },
  'added-in-a-group': {
    ...harmless('{ look: { a: string } }', '{ look: { a: string; b: boolean } }'),
    shallow: ['field-required:look.b'],
  },
  'added-at-the-top': harmless('{ a: 1 }', '{ a: 1; look: { rows: string[] } }'),
  'choice-added': harmless(`{ mode: 'a' | 'b' }`, `{ mode: 'c' | 'b' | 'a' | null }`),
  'optional-added': harmless('{ rows: { a: 1 }[] }', '{ rows: { a: 1; b?: string }[] }'),
  widened: harmless(`{ a: 'x'; b: { en: string } }`, '{ a: string; b: Record<string, string> }'),
  'date-to-text': harmless('{ at: Date }', '{ at: string }'),
  'any-narrowed': harmless('{ a: any; b: any[] }', '{ a: string; b: { id: string }[] }'),
}
