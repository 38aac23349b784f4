import type { AnyPath } from '../common/paths'
import type { MaybePromise } from '../common/task'
import type { Edit } from './chain'
import { addField, convertField, removeField, renameField } from './edits'
import type { Change } from './types'

/** Adds a field, and the objects on the way to it. A value that is already there is kept. */
export function add<T>(path: AnyPath, value: unknown): Change<T, T> {
  return addField(path, value) as never
}

/** Removes a field. */
export function remove<T>(path: AnyPath): Change<T, T> {
  return removeField(path) as never
}

/** Moves a field, making the objects on the way to its new place. An absent one is passed over. */
export function rename<T>(from: AnyPath, to: AnyPath): Change<T, T> {
  return renameField(from, to) as never
}

/** Gives a field a new value, made from the old one. An absent one is passed over. */
export function convert<T>(path: AnyPath, convert: (value: never) => unknown): Change<T, T> {
  return convertField(path, convert as never) as never
}

/** A plain function from the old state to the new one, sync or async. */
export function replace<T, Next>(replace: (old: T) => MaybePromise<Next>): Change<T, Next> {
  const edit: Edit = { kind: 'replace', apply: (state) => replace(state as T) }
  return edit as never
}
