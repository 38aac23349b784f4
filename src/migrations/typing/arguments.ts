import type { AnyPath } from '../../common/paths'
import type { HasStar, Removed, SharedKey, Tail } from './changed'
import type { At, Child, Existing, FieldOf, Join, Keys, KeysOf, Nearby } from './paths'
import type { Action, Defined, Given, IsAny, IsNever, Leaf, Objects } from './shape'

// Each type here is the argument itself when that is right. When it is wrong, the type is the
// paths that would be right or a sentence, either of which the compiler prints in its error.

type EndsInStar<P extends AnyPath> = KeysOf<P> extends [...unknown[], '*'] ? true : false

type NeedsName = 'This path must end in the name of a field, not in *'

/** A path to a field that is there. */
export type FieldPath<T, P extends AnyPath> =
  EndsInStar<P> extends true
    ? NeedsName
    : KeysOf<P> extends [...infer Parent, string]
      ? IsNever<At<T, KeysOf<P>>> extends true
        ? Existing<T, P>
        : IsNever<Objects<At<T, Parent>>> extends true
          ? 'This path must end in a field of an object, not in an item of a list'
          : P
      : NeedsName

/** What is wrong with `K` as the place for a new field, or `never`. */
type NoPlace<T, K, P, Done extends Keys = []> = unknown extends T
  ? never
  : K extends [infer Key extends string, ...infer Rest]
    ? K extends ['']
      ? Nearby<T, K, P, Done> | `${Join<[...Done, '']>}<a new name>`
      : IsNever<Defined<Child<T, Key>>> extends false
        ? Rest extends []
          ? IsNever<Objects<T>> extends true
            ? `${Join<Done>} is a list, so it cannot take a field`
            : never
          : NoPlace<Child<T, Key>, Rest, P, [...Done, Key]>
        : IsNever<Exclude<T, Leaf>> extends true
          ? `${Join<Done>} is not an object, so it cannot take a field`
          : HasStar<K> | IsNever<Objects<T>> extends false
            ? never
            : Nearby<T, K, P, Done>
    : never

type Unless<Problem, P> = IsNever<Problem> extends true ? P : Problem

/** A path at which a field can be made. */
export type NewPath<T, P extends AnyPath> =
  EndsInStar<P> extends true ? NeedsName : Unless<NoPlace<T, KeysOf<P>, P>, P>

type Known<Value> = unknown extends Value ? never : Defined<Value>

type IsAction<Value> = IsAny<Value> extends true ? false : [Value] extends [Action] ? true : false

/** What `add` inserts, given a value or a function that makes one. */
type Inserted<Value> =
  IsAction<Value> extends true
    ? Value extends (...args: never[]) => infer Made
      ? Made
      : never
    : Value

type NoMaker<Value> =
  IsAction<Value> extends false
    ? never
    : Value extends () => unknown
      ? unknown extends NoPromise<Inserted<Value>>
        ? never
        : { 'add() cannot wait. Use an async recipe': never }
      : { "add() passes its function no argument. To use an item's fields, write a recipe": never }

type OrMaker<Value> = Value | (() => Value)

/**
 * The type that a field has already, or `null` for an absent one, or else `Value`. The compiler widens
 * a literal only while `Value` stands bare in a branch, beside no literal type, so a complaint here
 * is an object.
 */
export type NewValue<T, P, Value> =
  IsNever<Known<At<T, KeysOf<P>>>> extends true
    ? IsNever<NoMaker<Value>> extends true
      ? Value
      : NoMaker<Value>
    : Given<OrMaker<Known<At<T, KeysOf<P>>>>> | (Value & null)

/** The type of a field once `add` has been given `Value` for it. */
export type AddedValue<T, P, Value> =
  IsNever<Known<At<T, KeysOf<P>>>> extends true
    ? Inserted<Value>
    : Known<At<T, KeysOf<P>>> | (IsAny<Value> extends true ? never : Extract<Value, null>)

/** What `convert` is given. Where the chain does not know that, the function's own word is taken. */
export type OldValue<Found, Declared> =
  IsAny<Found> extends true
    ? Given<Found>
    : unknown extends Found
      ? Declared
      : Given<Defined<Found>>

export type NoPromise<Result> =
  IsNever<Extract<Result, PromiseLike<unknown>>> extends true
    ? unknown
    : unknown extends Result
      ? unknown
      : 'convert() cannot wait. Use an async recipe'

/** Whether the type names this field. One of a dictionary's may or may not be there. */
type IsNamed<T, K> = K extends [...infer Parent, infer Key extends string]
  ? Objects<At<T, Parent>> extends infer Holder
    ? Holder extends object
      ? IsNever<FieldOf<Holder, Key>> | IsNever<Defined<Child<Holder, Key>>> extends false
        ? true
        : never
      : never
    : never
  : never

type NoMove<T, From, To, P, Done extends Keys = []> =
  IsNever<SharedKey<From, To>> extends false
    ? NoMove<Child<T, SharedKey<From, To>>, Tail<From>, Tail<To>, P, [...Done, SharedKey<From, To>]>
    : true extends HasStar<From> | HasStar<To>
      ? 'Write both paths in full, the same up to their last *. Otherwise use a recipe'
      : T extends unknown
        ? IsNever<Defined<At<T, From>>> extends true
          ? never
          : true extends IsNamed<Removed<T, From>, To>
            ? `${Join<To extends Keys ? [...Done, ...To] : Done>} exists already. Remove it first, or choose another name`
            : NoPlace<Removed<T, From>, To, P, Done>
        : never

/** A path to which the field at `From` can move. */
export type TargetPath<T, From, P extends AnyPath> =
  EndsInStar<P> extends true ? NeedsName : Unless<NoMove<T, KeysOf<From>, KeysOf<P>, P>, P>
