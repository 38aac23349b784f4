// What symbols and types say of themselves. TypeScript 5 and 6 have it in fields. TypeScript 7 has
// methods, and handles in place of nodes.
import type TS from 'typescript'
import { ts } from './compiler'

interface Handle {
  path: string
  resolve(): TS.Declaration | undefined
}

interface NativeType {
  getTypes?(): readonly TS.Type[]
  getAliasTypeArguments?(): readonly TS.Type[]
  getTarget?(): TS.TupleType
}

const native = (type: TS.Type) => type as NativeType

const nodeOf = (declaration?: TS.Declaration | Handle) =>
  declaration && 'resolve' in declaration ? declaration.resolve() : declaration

/** The file of each of a symbol's declarations. */
export const filesOf = (symbol?: TS.Symbol): string[] =>
  ((symbol?.declarations ?? []) as (TS.Declaration | Handle)[]).map((declaration) =>
    'resolve' in declaration ? declaration.path : declaration.getSourceFile().fileName,
  )

const LIBRARY = /\/lib\.[\w.]*d\.ts$/

/** Whether the language or the platform declares a symbol. */
export const isBuiltIn = (symbol?: TS.Symbol): boolean =>
  filesOf(symbol).some((file) => LIBRARY.test(file))

/** Those of the platform are left out: they hold no value, and their files are slow to fetch. */
export const declarationsOf = (symbol?: TS.Symbol): TS.Declaration[] =>
  isBuiltIn(symbol) ? [] : (symbol?.declarations ?? []).flatMap((one) => nodeOf(one) ?? [])

export const valueDeclarationOf = (symbol?: TS.Symbol): TS.Declaration | undefined =>
  isBuiltIn(symbol) ? undefined : nodeOf(symbol?.valueDeclaration)

export const has = (type: TS.Type, flags: number): boolean => !!(type.flags & flags)

/** What a union or an intersection is made of. */
export const partsOf = (type: TS.Type): readonly TS.Type[] =>
  has(type, ts.TypeFlags.UnionOrIntersection)
    ? (native(type).getTypes?.() ?? (type as TS.UnionType).types)
    : []

export const membersOf = (type: TS.Type): readonly TS.Type[] =>
  has(type, ts.TypeFlags.Union) ? partsOf(type) : [type]

/** The value of a string or number literal type. */
export const literalOf = (type: TS.Type): string | number | undefined =>
  has(type, ts.TypeFlags.StringLiteral | ts.TypeFlags.NumberLiteral)
    ? (type as TS.StringLiteralType).value
    : undefined

export const aliasArgumentsOf = (type: TS.Type): readonly TS.Type[] =>
  native(type).getAliasTypeArguments?.() ?? type.aliasTypeArguments ?? []

export const argumentsOf = (checker: TS.TypeChecker, type: TS.Type): readonly TS.Type[] =>
  has(type, ts.TypeFlags.Object) && (type as TS.ObjectType).objectFlags & ts.ObjectFlags.Reference
    ? checker.getTypeArguments(type as TS.TypeReference)
    : []

/** How many of a tuple's items have a place of their own, and how many of those it must have. */
export const tupleOf = (type: TS.Type): { fixedLength: number; minLength: number } => {
  const { fixedLength, elementFlags } =
    native(type).getTarget?.() ?? (type as TS.TupleTypeReference).target
  const required = elementFlags.slice(0, fixedLength).filter((f) => f & ts.ElementFlags.Required)
  return { fixedLength, minLength: required.length }
}

/** The types of an index signature's keys and values. */
export const indexOf = (checker: TS.TypeChecker, type: TS.Type): [TS.Type, TS.Type] | undefined => {
  const index: (TS.IndexInfo & { valueType?: TS.Type }) | undefined =
    checker.getIndexInfosOfType(type)[0]
  return index && [index.keyType, index.valueType ?? index.type]
}
