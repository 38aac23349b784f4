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

type WrongType<At extends Place> =
  `${At['path'] extends '' ? 'the state' : At['path']} has another type in the store`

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

/** For each member of `P`, a list that holds what is wrong with `M` as that member. */
type Attempts<M, P, At extends Place> = P extends unknown
  ? [
      M extends List
        ? P extends List
          ? number extends P['length']
            ? Misfits<M[number], P[number], Into<At, '*', true>>
            : Readonly<M> extends Readonly<P>
              ? never
              : WrongType<At>
          : never
        :
            | FieldMisfits<M, P, At>
            | ItemMisfits<M, P, At>
            | (At['inItem'] extends true ? Missing<M, P, At> : never),
    ]
  : never

type Best<Tried, At extends Place> =
  IsNever<Tried> extends true
    ? WrongType<At>
    : IsNever<Extract<Tried, [never]>> extends false
      ? never
      : Tried extends [infer Problems]
        ? Problems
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
      : WrongType<At>
    : M extends object
      ? Best<Attempts<M, M extends List ? Extract<P, List> : Objects<P>, Below<At, M, P>>, At>
      : WrongType<At>

/**
 * `unknown` if a chain that ends in `M` fits a store that persists `Persisted`. Otherwise it is a
 * type that no chain has, whose keys say what is wrong.
 */
export type Fitting<M, Persisted> = unknown extends M
  ? unknown
  : Misfits<M, Persisted, Place<'', false, []>> extends infer Problems
    ? IsNever<Problems> extends true
      ? unknown
      : { [Problem in Problems & string as `The chain does not fit: ${Problem}`]: never }
    : never
