import type { AnyPath } from '../../common/paths'
import type { Action, IndexKeys, IsNever, Leaf, List, NamedKeys } from './shape'

export type Keys = readonly string[]

type Split<P extends string> = P extends `${infer Key}.${infer Rest}` ? [Key, ...Split<Rest>] : [P]

export type KeysOf<P> = P extends string
  ? Split<P>
  : { -readonly [I in keyof P]: `${P[I] & (string | number)}` }

export type Join<K> = K extends readonly [infer Key extends string, ...infer Rest]
  ? Rest extends []
    ? Key
    : `${Key}.${Join<Rest>}`
  : ''

/** The named field of `T` that a path's key means, which may be a number. */
export type FieldOf<T, Key extends string> =
  Key extends NamedKeys<T>
    ? Key
    : Key extends `${infer N extends number}`
      ? N & NamedKeys<T>
      : never

/** The items of a dictionary that a path's key can mean. */
export type ItemOf<T, Key extends string> =
  IndexKeys<T> extends infer Index extends keyof T
    ? Index extends number
      ? Key extends `${number}`
        ? T[Index]
        : never
      : T[Index]
    : never

/** What one key leads to, in each member of `T` that has it. */
export type Child<T, Key extends string> = unknown extends T
  ? T
  : T extends Leaf
    ? never
    : T extends List
      ? Key extends keyof T & `${number}`
        ? T[Key]
        : Key extends '*' | `${number}`
          ? T[number]
          : never
      : Key extends '*'
        ? T[keyof T]
        : IsNever<FieldOf<T, Key>> extends true
          ? ItemOf<T, Key>
          : T[FieldOf<T, Key> & keyof T]

/** The type at the end of some keys, or `never` if they lead nowhere. */
export type At<T, K> = K extends readonly [infer Key extends string, ...infer Rest]
  ? At<Child<T, Key>, Rest>
  : T

type Names<T> = `${NamedKeys<T> & (string | number)}`

/** The keys that lead on from `T`. */
type NextKeys<T> = T extends Leaf
  ? never
  : T extends List
    ? '*'
    : Names<T> | (IsNever<IndexKeys<T>> extends true ? never : '*')

/** Writes keys in the form of `P`: with dots, or as a list. */
export type Spelt<P, K> = P extends string ? Join<K> : Readonly<K>

/**
 * What could stand in place of the first wrong key. As the type of the argument, these are both
 * the compiler's message and the editor's completions.
 */
export type Nearby<T, K, P, Done extends Keys = []> = K extends readonly [
  infer Key extends string,
  ...infer Rest,
]
  ? IsNever<Child<T, Key>> extends false
    ? Nearby<Child<T, Key>, Rest, P, [...Done, Key]>
    : IsNever<NextKeys<T>> extends true
      ? Spelt<P, Done>
      : NextKeys<T> extends infer Next
        ? Next extends string
          ? Spelt<P, [...Done, Next]>
          : never
        : never
  : never

/**
 * `P` if it leads to a value in `T`, and otherwise the paths that are near it. Only the path that
 * was written is followed, so neither the state's size nor recursion in it costs anything.
 */
export type Existing<T, P extends AnyPath> =
  IsNever<At<T, KeysOf<P>>> extends true ? Nearby<T, KeysOf<P>, P> : P

/** Marks where the listing of paths gives up, and takes any keys. */
type Anything = typeof anything
declare const anything: unique symbol

/** Every list of keys into `T`, to a depth of eight, and until a type contains itself. */
type Routes<T, Seen = never, Depth extends unknown[] = []> = unknown extends T
  ? [Anything]
  : T extends Leaf
    ? never
    : Depth['length'] extends 8
      ? [Anything]
      : true extends (Seen extends [infer S] ? ([S, T] extends [T, S] ? true : false) : never)
        ? [Anything]
        : T extends List
          ? Through<'*' | number, T[number], Seen | [T], Depth>
          :
              | (NamedKeys<T> extends infer K
                  ? K extends keyof T & (string | number)
                    ? Through<K | `${K}`, T[K], Seen | [T], Depth>
                    : never
                  : never)
              | (IsNever<IndexKeys<T>> extends true
                  ? never
                  : Through<string | number, T[IndexKeys<T> & keyof T], Seen | [T], Depth>)

type Through<Key, V, Seen, Depth extends unknown[]> = [V] extends [Action | undefined]
  ? unknown extends V
    ? [Key] | [Key, Anything]
    : never
  : [Key] | Prepend<Key, Routes<V, Seen, [...Depth, 1]>>

type Prepend<Key, Route> = Route extends unknown[] ? [Key, ...Route] : never

type DottedKey<Key> = Key extends Anything
  ? string
  : string extends Key
    ? '*'
    : number extends Key
      ? never
      : `${Key & (string | number)}`

type Dotted<Route> = Route extends [infer Key, ...infer Rest]
  ? Rest extends []
    ? DottedKey<Key>
    : `${DottedKey<Key>}.${Dotted<Rest>}`
  : never

type Listed<Route> = Route extends [...infer Start, Anything]
  ? readonly [...Start, ...(string | number)[]]
  : Readonly<Route>

/**
 * A path to a field or container in `T`: `'look.dark'`, or `'tasks.*.done'` for each item. A list
 * of keys can name a key with a dot, or one item: `['sites', 'example.com']`.
 */
export type Path<T> = unknown extends T
  ? AnyPath
  : string extends keyof T
    ? AnyPath
    : Routes<T> extends infer Route
      ? Extract<Dotted<Route> | Listed<Route>, AnyPath>
      : never
