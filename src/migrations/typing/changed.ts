import type { Field, FieldsOf, ListOf, MakeField, ObjectOf, With } from './fields'
import type { At, Child, FieldOf, ItemOf } from './paths'
import type { Defined, IndexKeys, IsNever, IsOptional, Leaf, List } from './shape'

/** What is left to do on the way down a path. Types cannot take a function, so this names one. */
type Work =
  | ['convert', keys: unknown, result: unknown]
  | ['nest', keys: unknown, part: unknown]
  | ['remove', keys: unknown]
  | ['add', keys: unknown, value: unknown]
  | ['place', keys: unknown, value: unknown, optional: boolean]
  | ['rename', from: unknown, to: unknown]

type Do<T, W extends Work> = W extends ['convert', infer K, infer Result]
  ? Converted<T, K, Result>
  : W extends ['nest', infer K, infer Part]
    ? Nested<T, K, Part>
    : W extends ['remove', infer K]
      ? Removed<T, K>
      : W extends ['add', infer K, infer Value]
        ? Added<T, K, Value>
        : W extends ['place', infer K, infer Value, infer Optional extends boolean]
          ? Placed<T, K, Value, Optional>
          : W extends ['rename', infer From, infer To]
            ? Renamed<T, From, To>
            : never

type DoEach<F, W extends Work> = F extends Field
  ? MakeField<F['key'], Do<F['value'], W>, F['optional']>
  : never

type DoSome<F, W extends Work, Index> = F extends Field
  ? F['key'] extends Index
    ? MakeField<F['key'], F['value'] | Do<F['value'], W>, F['optional']>
    : F
  : never

/** Does the work on what `Key` leads to, in each member of `T` that has it. */
type Under<T, Key extends string, W extends Work> = unknown extends T
  ? T
  : T extends Leaf
    ? T
    : T extends List
      ? Key extends '*' | `${number}`
        ? number extends T['length']
          ? ListOf<Do<T[number], W> | (Key extends '*' ? never : T[number])>
          : { [I in keyof T]: Key extends '*' | I ? Do<T[I], W> : T[I] }
        : T
      : Key extends '*'
        ? ObjectOf<DoEach<FieldsOf<T>, W>>
        : IsNever<FieldOf<T, Key>> extends true
          ? IsNever<ItemOf<T, Key>> extends true
            ? T
            : ObjectOf<DoSome<FieldsOf<T>, W, IndexKeys<T>>>
          : FieldOf<T, Key> extends infer K extends keyof T
            ? With<T, K, Do<Required<T>[K], W>, IsOptional<T, K>>
            : never

export type Converted<T, K, Result> = K extends [infer Key extends string, ...infer Rest]
  ? Under<T, Key, ['convert', Rest, Result]>
  : IsNever<Defined<T>> extends true
    ? T
    : Result | Extract<T, undefined>

export type Nested<T, K, Part> = K extends [infer Key extends string, ...infer Rest]
  ? Under<T, Key, ['nest', Rest, Part]>
  : Part | Extract<T, Leaf>

export type Removed<T, K> = K extends [infer Key extends string, ...infer Rest]
  ? Rest extends []
    ? unknown extends T
      ? T
      : T extends Leaf | List
        ? T
        : IsNever<FieldOf<T, Key>> extends true
          ? T
          : ObjectOf<FieldsOf<T, FieldOf<T, Key>>>
    : Under<T, Key, ['remove', Rest]>
  : T

/** The objects that lead to a value. */
type Made<K, Value> = K extends [infer Key, ...infer Rest]
  ? ObjectOf<MakeField<Key, Made<Rest, Value>, false>>
  : Value

/** An object that a change may have had to make, so that it has none of its other fields. */
type MaybeMade<T> = T extends Leaf | List
  ? T
  : ObjectOf<
      FieldsOf<T> extends infer F
        ? F extends Field
          ? F['key'] extends IndexKeys<T>
            ? F
            : MakeField<F['key'], F['value'], true>
          : never
        : never
    >

/** Sets a field, making the objects on the way. It is `Optional` if there may be no value for it. */
type Placed<T, K, Value, Optional extends boolean> = K extends [
  infer Key extends string,
  ...infer Rest,
]
  ? unknown extends T
    ? T
    : T extends Leaf
      ? T
      : T extends List
        ? Under<T, Key, ['place', Rest, Value, Optional]>
        : IsNever<Defined<Child<T, Key>>> extends true
          ? With<T, Key, Made<Rest, Value>, Optional>
          : IsNever<FieldOf<T, Key>> extends true
            ? Rest extends []
              ? [Value] extends [Child<T, Key>]
                ? unknown extends Child<T, Key>
                  ? With<T, Key, Value, Optional>
                  : T
                : Under<T, Key, ['convert', [], Value]>
              : Under<T, Key, ['place', Rest, Value, Optional]>
            : undefined extends Child<T, Key>
              ? With<
                  T,
                  FieldOf<T, Key>,
                  Rest extends []
                    ? Defined<Child<T, Key>> | Value
                    : unknown extends Child<T, Key>
                      ? Child<T, Key>
                      : Placed<MaybeMade<Defined<Child<T, Key>>>, Rest, Value, Optional>,
                  Optional
                >
              : Under<T, Key, ['place', Rest, Value, Optional]>
  : T | Value

export type HasStar<K> = K extends readonly [infer Key, ...infer Rest]
  ? Key extends '*'
    ? true
    : HasStar<Rest>
  : false

/** Nothing is made before the last `*`: where there is no list, there are no items to change. */
export type Added<T, K, Value> =
  HasStar<K> extends true
    ? K extends [infer Key extends string, ...infer Rest]
      ? Under<T, Key, ['add', Rest, Value]>
      : never
    : Placed<T, K, Value, false>

/** Whether some value of `T` has nothing at these keys. */
type MayLack<T, K> = K extends [infer Key extends string, ...infer Rest]
  ? T extends Leaf | List
    ? true
    : IsNever<FieldOf<T, Key>> extends true
      ? true
      : MayLack<Child<T, Key>, Rest>
  : undefined extends T
    ? true
    : never

/** The first key of two paths, if it is the same and both go on. */
export type SharedKey<From, To> = From extends [infer Key extends string, unknown, ...unknown[]]
  ? To extends [Key, unknown, ...unknown[]]
    ? Key
    : never
  : never

export type Tail<K> = K extends [unknown, ...infer Rest] ? Rest : []

/** Goes down as far as the paths agree, so that each member of a union there is changed alone. */
export type Renamed<T, From, To> =
  IsNever<SharedKey<From, To>> extends false
    ? Under<T, SharedKey<From, To>, ['rename', Tail<From>, Tail<To>]>
    : T extends unknown
      ? IsNever<Defined<At<T, From>>> extends true
        ? T
        : Placed<
            Removed<T, From>,
            To,
            Defined<At<T, From>>,
            true extends MayLack<T, From> ? true : false
          >
      : never
