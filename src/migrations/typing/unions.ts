import type { IsNever } from './shape'

export type IsUnion<T, All = T> = T extends unknown ? ([All] extends [T] ? false : true) : never

type Tag = string | number | boolean

/** Whether two members of a union have a tag, such as `kind`, that tells them apart. */
type Differ<A, B> = true extends {
  [K in keyof A & keyof B]: Tag extends infer Kind
    ? Kind extends unknown
      ? [A[K] | B[K]] extends [Kind extends boolean ? boolean : Kind]
        ? IsNever<A[K] & B[K]>
        : never
      : never
    : never
}[keyof A & keyof B]
  ? true
  : false

/** The members of `Others` that no tag tells from `A`. */
export type Partners<A, Others> = Others extends unknown
  ? Differ<A, Others> extends true
    ? never
    : Others
  : never
