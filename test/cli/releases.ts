// One app in three releases. Versions 0 and 1 are recorded; each row is a third release, written
// as what it changes. `FLAVOURS` gives the words that its schemas are written in.

export const FLAVOURS = {
  zod: `import { z } from 'zod'
    const { object, array: list, optional, enum: oneOf } = z
    const [text, number, flag] = [z.string(), z.number(), z.boolean()]
    const validated = (chain, fields) => chain.validate(object(fields))`,
  valibot: `import * as v from 'valibot'
    const { object, array: list, optional, picklist: oneOf } = v
    const [text, number, flag] = [v.string(), v.number(), v.boolean()]
    const validated = (chain, fields) => chain.validate(object(fields))`,
  'no schema': `const object = () => {}
    const [list, optional, oneOf, text, number, flag] = Array(6).fill(object)
    const validated = (chain) => chain`,
}

export interface Release {
  chain?: string
  /** Steps after the recorded one. */
  steps?: string
  /** Schema fields and defaults to add or replace. */
  fields?: string
  defaults?: string
  without?: string
  /** Whether only a schema can say this. */
  needsSchema?: boolean
}

const FIRST = `.step('theme', (d) => { d.theme = d.dark ? 'dark' : 'light'; delete d.dark })`

export const storeOf = ({
  chain = `defineMigrations()${FIRST}`,
  steps = '',
  fields = '',
  defaults = '',
  without = 'nothing',
}: Release): string => `(() => {
  const omit = ({ ${without}: _, ...rest }) => rest
  return {
    migrations: validated(${chain}${steps}, omit({
      theme: oneOf(['light', 'dark']), name: text, size: number, note: optional(text),
      look: object({ wide: flag }), tasks: list(object({ title: text, done: flag })), ${fields}
    })),
    defaults: omit({
      theme: 'light', name: 'Ada', size: 14, look: { wide: false },
      tasks: [{ title: 'Start', done: false }], setName() {}, ${defaults}
    }),
  }
})()`

export const VERSION_0: Release = {
  chain: 'defineMigrations()',
  fields: 'dark: flag',
  defaults: 'dark: false',
  without: 'theme',
}

const renamed = { fields: 'fontSize: number', defaults: 'fontSize: 14', without: 'size' }
const retyped = { fields: 'size: text', defaults: `size: '14'` }
const relabelled = {
  fields: 'tasks: list(object({ label: text, done: flag }))',
  defaults: `tasks: [{ label: 'Start', done: false }]`,
}
const ranked = {
  fields: 'tasks: list(object({ title: text, done: flag, rank: number }))',
  defaults: `tasks: [{ title: 'Start', done: false, rank: 1 }]`,
}
const tagged = { fields: 'tag: text', defaults: `tag: ''` }

/** Each with the one finding that it gets, and the step that the finding offers. */
export const HARMFUL: Record<string, Release & { finding: string; offer?: string }> = {
  'a renamed field': {
    ...renamed,
    finding: 'field-removed:size',
    offer: `.step('rename-size', rename('size', 'fontSize'))`,
  },
  'a field moved into a group': {
    fields: 'look: object({ wide: flag, size: number })',
    defaults: 'look: { wide: false, size: 14 }',
    without: 'size',
    finding: 'field-removed:size',
    offer: `.step('rename-size', rename('size', 'look.size'))`,
  },
  'a renamed field of each item': {
    ...relabelled,
    finding: 'field-removed:tasks.*.title',
    offer: `.step('rename-tasks-title', rename('tasks.*.title', 'tasks.*.label'))`,
  },
  'a removed field': {
    without: 'name',
    finding: 'field-removed:name',
    offer: `.step('remove-name', remove('name'))`,
  },
  'a removed optional field': { without: 'note', finding: 'field-removed:note', needsSchema: true },
  'a retyped field': {
    ...retyped,
    finding: 'field-retyped:size',
    offer: `.step('convert-size', convert('size', (old) => String(old)))`,
  },
  'a choice taken away': {
    fields: `theme: oneOf(['light', 'night'])`,
    finding: 'field-retyped:theme',
    needsSchema: true,
  },
  'a required field with no default': {
    fields: 'beta: flag',
    finding: 'field-required:beta',
    needsSchema: true,
  },
  'an optional field made required': {
    fields: 'note: text',
    finding: 'field-required:note',
    needsSchema: true,
  },
  'a required field of each item': { ...ranked, finding: 'field-required:tasks.*.rank' },
  'a step with a misspelt field': {
    ...renamed,
    steps: `.step('font', rename('size', 'fontsize'))`,
    finding: 'field-removed:fontsize',
  },
  'a step that gives the wrong type': {
    steps: `.step('px', convert('size', (n) => n + 'px'))`,
    finding: 'field-retyped:size',
  },
  'a removed step': { ...VERSION_0, finding: 'step-removed:theme' },
  'a renamed step': {
    chain: `defineMigrations()${FIRST.replace(`'theme'`, `'use-theme'`)}`,
    finding: 'step-renamed:theme',
  },
  'an edited step': {
    chain: `defineMigrations()${FIRST.replace(`? 'dark'`, `? 'light'`)}`,
    finding: 'step-changed:theme',
  },
  'a step that throws on an empty list': {
    steps: `.step('first', (d) => { d.name = d.tasks[0].title })`,
    finding: 'step-failed:first',
  },
  'a step that throws on an absent field': {
    steps: `.step('trim', (d) => { d.note = d.note.trim() })`,
    finding: 'step-failed:trim',
  },
  'a rename marked compatible': {
    ...renamed,
    steps: `.step({ name: 'font', compatible: true }, rename('size', 'fontSize'))`,
    finding: 'step-incompatible:font',
  },
  'a new choice marked compatible': {
    fields: `theme: oneOf(['light', 'dark', 'blue'])`,
    steps: `.step({ name: 'blue', compatible: true }, () => {})`,
    finding: 'step-incompatible:blue',
    needsSchema: true,
  },
}

export const HARMLESS: Record<string, Release> = {
  'no change': {},
  'a reformatted step': {
    chain: `defineMigrations().step('theme',
      rename('dark', 'theme'),
      convert('theme', (isDark) => ['light', 'dark'][+isDark]))`,
  },
  'a new field with a default': tagged,
  'a new deep field with a default': {
    fields: 'look: object({ wide: flag, gap: number })',
    defaults: 'look: { wide: false, gap: 4 }',
  },
  'a new optional field': { fields: 'tag: optional(text)' },
  'a new choice': { fields: `theme: oneOf(['light', 'dark', 'blue'])` },
  'another default': { defaults: `size: 16, theme: 'dark', tasks: []` },
  'a default that is not persisted': { defaults: 'isLoading: false' },
  'a rename with its step': { ...renamed, steps: `.step('font', rename('size', 'fontSize'))` },
  'a new type with its step': { ...retyped, steps: `.step('text', convert('size', String))` },
  'a removal with its step': { without: 'name', steps: `.step('anonymous', remove('name'))` },
  'item changes with their step': { ...ranked, steps: `.step('rank', add('tasks.*.rank', 0))` },
  'an async step': {
    ...relabelled,
    steps: `.step('label', async (d) => {
      await new Promise((resolve) => setImmediate(resolve))
      for (const task of d.tasks) { task.label = task.title; delete task.title }
    })`,
  },
  'a step that draws an id and reads the clock': {
    fields: 'id: text, since: number',
    defaults: 'id: crypto.randomUUID(), since: Date.now()',
    steps: `.step('identify', (d) => { d.id = crypto.randomUUID(); d.since = Date.now() })`,
  },
  'a step merged in before a released one': {
    ...tagged,
    chain: `defineMigrations().step({ name: 'tag', version: 0.5 }, add('tag', 'old'))${FIRST}`,
  },
  'a step put before a released one': {
    chain: `defineMigrations().step('early', () => {})${FIRST}`,
  },
  'a step retired by raising from': { chain: 'defineMigrations({ from: 1 })' },
  'an addition marked compatible': {
    ...tagged,
    steps: `.step({ name: 'tag', compatible: true }, add('tag', 'old'))`,
  },
}
