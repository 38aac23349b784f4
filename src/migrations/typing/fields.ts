import type { Flat, IndexKeys, IsOptional, NamedKeys } from './shape'

/**
 * One field of an object type.
 *
 * A changed type is built from a union of these, and not by mapping over the old type. A mapped
 * type holds on to its source, so each step would nest one deeper, and the compiler gives up after
 * a few dozen. Built from fields, a type has no past, and a chain can be of any length.
 */
export interface Field<Key = PropertyKey, Value = unknown, Optional = boolean> {
  key: Key
  value: Value
  optional: Optional
}

/** The arguments of an alias are worked out at once; those of an interface would wait, with `T`. */
export type MakeField<Key, Value, Optional> = Key extends unknown
  ? Field<Key, Value, Optional>
  : never

type Named<T, K> = K extends keyof T
  ? IsOptional<T, K> extends true
    ? MakeField<K, Required<T>[K], true>
    : MakeField<K, T[K], false>
  : never

type Indexed<T, K> = K extends keyof T ? MakeField<K, T[K], false> : never

export type NamedFields<T, Except = never> = Named<T, Exclude<NamedKeys<T>, Except>>

export type FieldsOf<T, Except = never> = NamedFields<T, Except> | Indexed<T, IndexKeys<T>>

/** Makes a new union. One that was only filtered would keep its alias, and with it the old type. */
type Pairs<F, Optional> =
  F extends Field<infer Key, infer Value, Optional> ? Pair<Key, Value> : never

interface Pair<Key, Value> {
  key: Key
  value: Value
}

type FromPairs<P> = { [E in P as E[keyof E & 'key'] & PropertyKey]: E[keyof E & 'value'] }

export type ObjectOf<F> = [F] extends [unknown]
  ? Flat<FromPairs<Pairs<F, false>> & Partial<FromPairs<Pairs<F, true>>>>
  : never

export type ListOf<Item> = [Item] extends [unknown] ? Item[] : never

/** `T`, with one field set. */
export type With<T, Key, Value, Optional> = ObjectOf<
  FieldsOf<T, Key> | MakeField<Key, Value, Optional>
>
