/** A function of any kind. In a store's state, that is an action. */
export type Action = (...args: never[]) => unknown

/** What a path ends on and never enters. Class instances cannot be told from plain objects. */
export type Leaf =
  | string
  | number
  | boolean
  | bigint
  | symbol
  | null
  | undefined
  | Action
  | Date
  | RegExp
  | ReadonlyMap<unknown, unknown>
  | ReadonlySet<unknown>
  | PromiseLike<unknown>
  | ArrayBufferView
  | { addEventListener: Action }

export type List<Item = unknown> = readonly Item[]

/** The members of a union that are plain objects. */
export type Objects<T> = Exclude<T, Leaf | List>

export type Defined<T> = Exclude<T, undefined>

export type IsNever<T> = [T] extends [never] ? true : false

export type IsAny<T> = 0 extends 1 & T ? true : false

export type IsSame<A, B> =
  (<X>() => X extends A ? 1 : 2) extends <X>() => X extends B ? 1 : 2 ? true : false

/** Whether `K` stands for any number of keys, as in a dictionary. */
export type IsIndex<K extends PropertyKey> =
  Record<never, never> extends Record<K, 1> ? true : false

/** The keys that `T` names. A plain `keyof` loses them beside an index signature. */
export type NamedKeys<T> = keyof { [K in keyof T as IsIndex<K> extends true ? never : K]: 1 } &
  keyof T

/** The keys of `T`'s index signatures. */
export type IndexKeys<T> = string extends keyof T ? string : Exclude<keyof T, NamedKeys<T>>

export type IsOptional<T, K extends keyof T> = T extends Record<K, unknown> ? false : true

/** `T`, where it must not be inferred. Unlike `NoInfer`, this leaves no trace in a hover. */
export type Given<T> = [T] extends [infer Same] ? Same : never

/** One object type in place of an intersection, shown with its fields and not by a name. */
export type Flat<T> = { [K in keyof T]: T[K] } & {}

/** `T`, writable at every depth. */
export type Writable<T> = unknown extends T
  ? T
  : T extends ReadonlyMap<infer K, infer V>
    ? Map<K, Writable<V>>
    : T extends ReadonlySet<infer V>
      ? Set<Writable<V>>
      : T extends Leaf
        ? T
        : T extends List
          ? number extends T['length']
            ? Writable<T[number]>[]
            : { -readonly [K in keyof T]: Writable<T[K]> }
          : { -readonly [K in keyof T]: Writable<T[K]> }

/** A list that cannot be changed. Unlike a `readonly` one, it may be assigned to a draft's field. */
export interface FrozenList<Item> extends Array<Item> {
  readonly [index: number]: Item
  readonly length: number
  copyWithin: never
  fill: never
  pop: never
  push: never
  reverse: never
  shift: never
  sort: never
  splice: never
  unshift: never
}

/** `T`, read-only at every depth. */
export type Frozen<T> = unknown extends T
  ? T
  : T extends ReadonlyMap<infer K, infer V>
    ? ReadonlyMap<K, Frozen<V>>
    : T extends ReadonlySet<infer V>
      ? ReadonlySet<Frozen<V>>
      : T extends Leaf
        ? T
        : T extends List
          ? number extends T['length']
            ? FrozenList<Frozen<T[number]>>
            : { readonly [K in keyof T]: Frozen<T[K]> }
          : { readonly [K in keyof T]: Frozen<T[K]> }
