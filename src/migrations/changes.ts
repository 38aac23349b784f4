import type { AnyPath } from '../common/paths'
import type { MaybePromise } from '../common/task'
import type { Edit } from './chain'
import { addField, convertField, removeField, renameField } from './edits'
import type { Change } from './types'
import type {
  AddedValue,
  FieldPath,
  NewPath,
  NewValue,
  NoPromise,
  OldValue,
  TargetPath,
} from './typing/arguments'
import type { Added, Converted, Removed, Renamed } from './typing/changed'
import type { At, Existing, KeysOf } from './typing/paths'
import type { Given } from './typing/shape'

// `T` comes from the step that a change is passed to. The casts are the boundary between these
// types and the engine, which works on `unknown`.

/**
 * Adds a field, and the objects on the way to it. A value that is already there is kept. A function
 * is called for each place that lacks a value.
 *
 * @example add('look.fontSize', 14)
 * @example add('tasks.*.tags', [] as string[])
 * @example add('tasks.*.id', () => crypto.randomUUID())
 */
export function add<T, const P extends AnyPath, Value>(
  path: NewPath<T, P>,
  value: NewValue<T, P, Value>,
): Change<T, Given<Added<T, KeysOf<P>, AddedValue<T, P, Value>>>> {
  return addField(path as AnyPath, value) as never
}

/**
 * Removes a field.
 *
 * @example remove('tasks.*.legacyId')
 */
export function remove<T, const P extends AnyPath>(
  path: FieldPath<T, P>,
): Change<T, Given<Removed<T, KeysOf<P>>>> {
  return removeField(path as AnyPath) as never
}

/**
 * Moves a field, making the objects on the way to its new place. An absent one is passed over.
 *
 * @example rename('dark', 'look.dark')
 */
export function rename<T, const From extends AnyPath, const To extends AnyPath>(
  from: FieldPath<T, From>,
  to: TargetPath<T, Given<From>, To>,
): Change<T, Given<Renamed<T, KeysOf<From>, KeysOf<To>>>> {
  return renameField(from as AnyPath, to as AnyPath) as never
}

/**
 * Gives a field a new value, made from the old one. An absent one is passed over.
 *
 * @example convert('volume', (percent) => percent / 100)
 */
export function convert<T, const P extends AnyPath, Result, Value = unknown>(
  path: Existing<T, P>,
  convert: ((value: OldValue<At<T, KeysOf<P>>, Value>) => Result) & NoPromise<Given<Result>>,
): Change<T, Given<Converted<T, KeysOf<P>, Result>>> {
  return convertField(path as AnyPath, convert as never) as never
}

/**
 * A plain function from the old state to the new one, sync or async.
 *
 * @example replace((old) => ({ tabs: [old] }))
 */
export function replace<T, Next extends object>(
  replace: (old: T) => MaybePromise<Next>,
): Change<T, Next> {
  const edit: Edit = { kind: 'replace', apply: (state) => replace(state as T) }
  return edit as never
}
