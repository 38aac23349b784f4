import type { Flat, IsAny, IsNever, IsSame, Leaf, List, Objects, Writable } from './shape'
import type { IsUnion, Partners } from './unions'

type IsRequired<T, K> = K extends keyof T ? (T extends Record<K, unknown> ? true : false) : false

type Both<Old, Next, K extends keyof Old> = K extends keyof Next
  ? Draft<Old[K], Next[K]>
  : Writable<Old[K]>

/** A field that only one side has is optional: an old one can be deleted, a new one is not set yet. */
type Merged<Old, Next> = Flat<
  {
    -readonly [K in keyof Old as IsRequired<Next, K> extends true ? K : never]: Both<Old, Next, K>
  } & {
    -readonly [K in keyof Old as IsRequired<Next, K> extends true ? never : K]?: Both<Old, Next, K>
  } & {
    -readonly [K in keyof Next as K extends keyof Old ? never : K]?: Writable<Next[K]>
  }
>

type Unpaired<A, Others> = A extends unknown
  ? IsNever<Partners<A, Others>> extends true
    ? Writable<A>
    : never
  : never

type Paired<Old, Next> = Old extends unknown
  ? Partners<Old, Next> extends infer Partner
    ? Partner extends unknown
      ? Merged<Old, Partner>
      : never
    : never
  : never

/** In a union, each old member is merged with the new one of its own kind, so that tags narrow. */
type ObjectDraft<Old, Next> = [IsUnion<Old>, IsUnion<Next>] extends [false, false]
  ? true extends IsNever<Old> | IsNever<Next>
    ? Writable<Old | Next>
    : Merged<Old, Next>
  : Paired<Old, Next> | Unpaired<Old, Next> | Unpaired<Next, Old>

type AnyMap = ReadonlyMap<unknown, unknown>
type AnySet = ReadonlySet<unknown>

type CollectionDraft<Old, Next> = true extends IsNever<Old> | IsNever<Next>
  ? Writable<Old | Next>
  : [Old, Next] extends [List<infer A>, List<infer B>]
    ? number extends (Old & List)['length'] | (Next & List)['length']
      ? Draft<A, B>[]
      : Writable<Old | Next>
    : [Old, Next] extends [ReadonlyMap<infer K, infer A>, ReadonlyMap<infer L, infer B>]
      ? Map<K | L, Draft<A, B>>
      : [Old, Next] extends [ReadonlySet<infer A>, ReadonlySet<infer B>]
        ? Set<Draft<A, B>>
        : never

/** The state on its way from `Old` to `Next`: it has the fields of both, at every depth. */
export type Draft<Old, Next = Old> = true extends IsSame<Old, Next> | IsAny<Old>
  ? Writable<Old>
  : unknown extends Next
    ? Next
    : unknown extends Old
      ? Writable<Next>
      :
          | Exclude<Extract<Old | Next, Leaf>, AnyMap | AnySet>
          | CollectionDraft<Extract<Old, List>, Extract<Next, List>>
          | CollectionDraft<Extract<Old, AnyMap>, Extract<Next, AnyMap>>
          | CollectionDraft<Extract<Old, AnySet>, Extract<Next, AnySet>>
          | ObjectDraft<Objects<Old>, Objects<Next>>
