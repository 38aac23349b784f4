// Some filters cannot be followed in the types, such as a loop over a set of keys. Those are cut
// out and run, on a made-up state, to see which fields they keep.
import { messageOf } from '../../analysis/parts'
import { keepFields, type Shape } from '../../analysis/shapes/shape'
import { sweep } from '../../analysis/shapes/sweep'
import { type Fields, isPlain, same } from '../../common/data'
import type { Filter } from '../source/persistedType'
import type { FoundStore } from '../source/readStore'
import { loadExcerpt } from './loader'

const FIXES = {
  partialize: 'Make it return the fields by name: (state) => ({ a: state.a })',
  whitelist: 'Write it as a list of strings',
  blacklist: 'Write it as a list of strings',
}

const keptBy = (partialize: (state: unknown) => unknown, type: Shape): string[] => {
  const [state] = sweep(type) as Fields[]
  const kept = partialize({ ...state })
  const isCopy = ([name, value]: [string, unknown]) =>
    value === undefined || same(value, state?.[name])
  if (!isPlain(kept) || !Object.entries(kept).every(isCopy)) {
    throw new Error('it does more than pick fields')
  }
  return Object.keys(kept).filter((name) => kept[name] !== undefined)
}

const apply = async (type: Shape, { option, excerpt }: Filter, tsconfig: string) => {
  if (!excerpt) throw new Error('it is put together at run time')
  const value = await loadExcerpt(excerpt, tsconfig)
  if (value == null) return type
  const names = option === 'partialize' ? keptBy(value as () => unknown, type) : (value as string[])
  return keepFields(type, (name) => names.includes(name) !== (option === 'blacklist'))
}

/** A store whose `type` is what it persists, or that has none. */
export const withFiltersRun = async (store: FoundStore): Promise<FoundStore> => {
  let { type } = store
  for (const filter of store.filters ?? []) {
    try {
      type = type && (await apply(type, filter, store.tsconfig))
    } catch (thrown) {
      const why = messageOf(thrown).replace(/\.$/, '')
      const typeFault = `what its \`${filter.option}\` keeps cannot be told, as ${why}. ${FIXES[filter.option]}`
      return { ...store, type: undefined, typeFault }
    }
  }
  return { ...store, type }
}
