// What is compared with what. `ours` and `theirs` name styles, and `work` one of the works.

export const HOSTS = { zustand: 'Zustand', redux: 'Redux' }

const onEachHost = (row) =>
  Object.entries(HOSTS).map(([host, name]) => ({ ...row, host, title: `${row.title}, ${name}` }))

const plainHost = { ours: 'changes', theirs: 'spreads', beside: 'the plain host' }
const save = { ...plainHost, work: 'save' }
const upgrade = { work: 'upgrade', host: 'zustand' }
const recipes = { ours: 'recipes', theirs: 'produce', beside: '`produce` for each step' }

export const timeTargets = [
  ...onEachHost({ ...plainHost, title: 'Loading a current record', work: 'load' }),
  ...onEachHost({ ...save, title: 'Saving one change' }),
  {
    ...plainHost,
    ...upgrade,
    title: 'An upgrade with `*` changes, Redux',
    host: 'redux',
    beside: '`createMigrate` with spreads',
  },
  { ...upgrade, ...recipes, title: 'An upgrade with recipes only, Zustand' },
  {
    ...upgrade,
    title: 'An upgrade with `*` changes and zod, Zustand',
    ours: 'schema',
    theirs: 'verzod',
    beside: 'verzod',
  },
  {
    ...plainHost,
    title: '1,000 changes with `saveEvery`, Zustand',
    work: 'burst',
    host: 'zustand',
    saveEvery: 100,
    // The plain host would serialize 10 GB for each sample of the next size.
    maxBytes: 1e6,
  },
]

/** The lite entries, beside the plain host. */
export const liteRows = [
  ['Loading a current record', 'load'],
  ['Saving one change', 'save'],
  ['An upgrade with `*` changes', 'upgrade'],
].flatMap(([title, work]) => onEachHost({ ...plainHost, ours: 'lite', title, work }))

const adopting = (title, ours, theirs, steps) => ({
  title: `\`adopt\`, steps that ${title}, Redux`,
  beside: '`createMigrate`',
  ...{ work: 'upgrade', host: 'redux', ours, theirs, steps },
})

/** Upgrades, each with its own number of steps. */
export const upgrades = [
  ...[1, 24].flatMap((steps) =>
    onEachHost({ ...plainHost, title: '`*` changes', beside: 'spreads', work: 'upgrade', steps }),
  ),
  adopting('return copies', 'adoptedSpreads', 'spreads', 250),
  adopting('mutate', 'adoptedInPlace', 'inPlace', 250),
  adopting('use `produce`', 'adoptedProduce', 'produce', 24),
]

export const memoryTargets = [
  ...onEachHost({ ...plainHost, title: 'Peak memory, `*` changes', beside: 'spreads' }),
  { ...recipes, title: 'Peak memory, recipes only, Zustand', host: 'zustand' },
]

export const copyingSaves = [
  { ...save, title: 'Sync storage, Zustand', host: 'zustand', storage: { copies: true } },
  {
    ...save,
    title: 'Sync storage with `acrossTabs`, Zustand',
    host: 'zustand',
    storage: { copies: true },
    hasSync: true,
  },
  ...onEachHost({ ...save, title: 'Async storage', storage: { copies: true, async: true } }),
]

/** Every style, after the one that is their baseline. */
export const STYLES = {
  inPlace: 'Editing in place (the baseline)',
  changes: 'carryover, `*` changes',
  schema: 'carryover, `*` changes and zod',
  recipes: 'carryover, recipes only',
  spreads: 'Spreads',
  produce: '`produce` for each step',
  unfrozen: '`produce` for each step, auto-freeze off',
  verzod: 'verzod',
}
