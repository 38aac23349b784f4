import type { CodeOption, FoundStore } from '../source/readStore'
import { LoadFailure } from './failures'
import { loadExcerpt } from './loader'

export const isFunction = (value: unknown): boolean => typeof value === 'function'

/** The value of an option that holds code, or the reason why there is none. */
export const tryOption = async <T>(
  { tsconfig }: FoundStore,
  { excerpt }: CodeOption,
  test: (value: unknown) => boolean,
): Promise<{ value?: T; fault?: string }> => {
  if (!excerpt) return { fault: 'it is put together at run time. Name it in a config' }
  try {
    const value = await loadExcerpt(excerpt, tsconfig)
    return test(value) ? { value: value as T } : { fault: 'it is not what the store takes' }
  } catch (thrown) {
    if (!(thrown instanceof LoadFailure)) throw thrown
    return { fault: thrown.message.replace(/\.$/, '') }
  }
}
