import type {
  Action,
  Defined,
  IndexKeys,
  IsAny,
  IsNever,
  IsOptional,
  IsSame,
  Leaf,
  List,
  NamedKeys,
  Objects,
} from './shape'
import type { IsUnion, Partners } from './unions'

/** How far the comparison has come. Defaults fill no field in an item of a list or dictionary. */
interface Place<Path = string, InItem = boolean, Above = unknown[]> {
  path: Path
  inItem: InItem
  /** The pairs of types that are being compared further up. */
  above: Above
}

/** Works its arguments out at once, so that a place does not hold on to the one before it. */
type MakePlace<Path, InItem, Above> = Path extends string ? Place<Path, InItem, Above> : never

type Into<At extends Place, Key, InItem extends boolean = At['inItem']> = MakePlace<
  `${At['path']}${At['path'] extends '' ? '' : '.'}${Key & (string | number)}`,
  InItem,
  At['above']
>

type Below<At extends Place, M, P> = MakePlace<
  At['path'],
  At['inItem'],
  [...At['above'], Pair<M, P, At['inItem']>]
>

type Pair<M, P, InItem> = InItem extends boolean ? [M, P, InItem] : never

/** Recursive state is compared once. The limit is for types that differ at every level. */
type IsCovered<At extends Place, Now, Earlier = At['above'][number]> =
  | (At['above']['length'] extends 8 ? true : false)
  | (Earlier extends unknown ? IsSame<Earlier, Now> : never)

type Named<At extends Place> = At['path'] extends '' ? 'the state' : At['path']

type WrongType<At extends Place> = `${Named<At>} has another type in the store`

/** The members of `P` that `M` is too wide for, as `string` is for `'light' | 'dark'`. */
type Narrower<M, P> = string extends M
  ? Extract<P, string>
  : number extends M
    ? Extract<P, number>
    : never

type TooWide<
  At extends Place,
  Wide extends string,
> = `${Named<At>} is any ${Wide}, and the store takes only some. Write 'as const' after its value in the step, or convert it`

/** Why the store does not take the single value `M`. */
type WrongValue<M, P, At extends Place> = M extends undefined
  ? `${Named<At>} may be absent, but the store requires it. Give it a value with add()`
  : M extends null
    ? `${Named<At>} may be null, but not in the store. Give it a value with convert()`
    : IsNever<Narrower<M, P>> extends true
      ? WrongType<At>
      : TooWide<At, M extends string ? 'string' : 'number'>

type IsAction<T> = IsAny<T> extends true ? false : [T] extends [Action | undefined] ? true : false

type FieldMisfits<M, P, At extends Place, K = NamedKeys<M>> = K extends keyof M
  ? IsAction<M[K]> extends true
    ? never
    : K extends keyof P
      ? IsAction<P[K]> extends true
        ? never
        : Misfits<
            At['inItem'] extends true
              ? K extends NamedKeys<P>
                ? M[K]
                : Defined<M[K]>
              : Defined<M[K]>,
            P[K],
            Into<At, K, K extends NamedKeys<P> ? At['inItem'] : true>
          >
      : `${Into<At, K>['path']} is not in the store`
  : never

type Missing<M, P, At extends Place, K = Exclude<NamedKeys<P>, NamedKeys<M>>> = K extends keyof P
  ? true extends IsOptional<P, K> | IsAction<P[K]>
    ? never
    : `${Into<At, K>['path']} is in the store, but no step adds it`
  : never

/** A schema that keeps unknown fields has an index signature of `unknown`, which says nothing. */
type ItemMisfits<M, P, At extends Place, Item = M[IndexKeys<M> & keyof M]> =
  IsNever<Item> extends true
    ? never
    : unknown extends Item
      ? never
      : IsNever<IndexKeys<P>> extends true
        ? WrongType<At>
        : Misfits<Defined<Item>, P[IndexKeys<P> & keyof P], Into<At, '*', true>>

/** The members of `P` that have the tag of `M`, if any has. */
type Likely<M, P> =
  true extends IsUnion<P> ? (IsNever<Partners<M, P>> extends true ? P : Partners<M, P>) : P

/** For each member of `P`, a list that holds what is wrong with `M` as that member. */
type Attempts<M, P, At extends Place> = P extends unknown
  ? [
      M extends List
        ? P extends List
          ? number extends P['length']
            ? Misfits<M[number], P[number], Into<At, '*', true>>
            : Readonly<M> extends Readonly<P>
              ? never
              : number extends M['length']
                ? `${Named<At>} is a list of any length, and the store has a tuple. Write 'as const' after its value in the step`
                : WrongType<At>
          : never
        :
            | FieldMisfits<M, P, At>
            | ItemMisfits<M, P, At>
            | (At['inItem'] extends true ? Missing<M, P, At> : never),
    ]
  : never

type OtherFields =
  `${string} is not in the store` | `${string} is in the store, but no step adds it`

/** The attempts at members that have the same fields. */
type Close<Tried> = Tried extends [infer Problems]
  ? IsNever<Extract<Problems, OtherFields>> extends true
    ? Tried
    : never
  : never

/** Of a union, only one member can be meant. What is wrong with `M` as another is no news. */
type Best<Tried, At extends Place> =
  IsNever<Tried> extends true
    ? WrongType<At>
    : IsNever<Extract<Tried, [never]>> extends false
      ? never
      : (true extends IsUnion<Tried> ? Close<Tried> : Tried) extends infer Meant extends [unknown]
        ? IsNever<Meant> extends true
          ? `${Named<At>} is no member of the store's union`
          : Meant[0]
        : never

/** A sentence for each place where `M` does not fit `P`. */
type Misfits<M, P, At extends Place> = true extends
  | IsAny<M>
  | IsSame<M, P>
  | (unknown extends P ? true : IsCovered<At, Pair<M, P, At['inItem']>>)
  ? never
  : M extends Leaf
    ? M extends P
      ? never
      : WrongValue<M, P, At>
    : M extends object
      ? Best<
          Attempts<M, M extends List ? Extract<P, List> : Likely<M, Objects<P>>, Below<At, M, P>>,
          At
        >
      : WrongType<At>

/** A sentence for each way in which a chain that ends in `M` does not fit the state `Persisted`. */
export type Complaints<M, Persisted> = Misfits<M, Persisted, Place<'', false, []>>

/** `Chain`, if its last type `M` fits. Otherwise the complaints, which the compiler prints. */
export type Fitting<Chain, M, Persisted> = unknown extends M
  ? Chain
  : Complaints<M, Persisted> extends infer Problems
    ? IsNever<Problems> extends true
      ? Chain
      : `The chain does not fit: ${Problems & string}`
    : never
