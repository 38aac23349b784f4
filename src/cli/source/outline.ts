import type { Shape } from '../../analysis/shapes/shape'
import type { History, Mark } from '../../common/record'
import { exportOf } from './calls'
import { ts } from './compiler'
import type { Project } from './projects'
import { shapeOfType } from './shapeOfType'
import {
  ABSENT,
  argumentOf,
  isValue,
  type Lookup,
  literal,
  part,
  property,
  resolve,
  texts,
  type Value,
} from './values'

/** What a chain's source shows, with none of it run. */
export interface Outline extends History {
  version: number
  withdrawn: string[]
  /** Whether it has nothing to run: no step, schema, `ensure` or nest. */
  isEmpty: boolean
}

/** The call of a chain's last method, and the chain that it is called on. */
export const lastLink = (found: Lookup) => {
  const call = resolve(found)
  if (!isValue(call) || !ts.isCallExpression(call.node)) return undefined
  const callee = call.node.expression
  const isStart = exportOf(call.scope.checker, callee)?.name === 'defineMigrations'
  if (isStart || !ts.isPropertyAccessExpression(callee)) return { call, isStart }
  return { call, method: callee.name.text, before: part(call, callee.expression) }
}

/** A number, `fallback` where the option is absent, and nothing where it cannot be told. */
export const numberOr = (found: Lookup, fallback: number): number | undefined => {
  const value = resolve(found) === ABSENT ? fallback : literal(found)
  return typeof value === 'number' ? value : undefined
}

const start = (call: Value): Outline | undefined => {
  const options = argumentOf(call, 0)
  const given = resolve(property(options, 'from'))
  const isAdopted =
    isValue(given) &&
    ts.isCallExpression(given.node) &&
    exportOf(call.scope.checker, given.node.expression)?.name === 'adopt'
  const from = numberOr(isAdopted ? argumentOf(given, 1) : given, 0)
  const withdrawn = texts(property(options, 'withdrawn')) ?? []
  if (from !== undefined) return { from, version: from, steps: [], withdrawn, isEmpty: !isAdopted }
}

const withStep = (chain: Outline, first: Lookup): Outline | undefined => {
  const plain = literal(first)
  const option = (name: string) => (plain === undefined ? resolve(property(first, name)) : ABSENT)
  const name = plain ?? literal(option('name'))
  const version = numberOr(option('version'), Math.floor(chain.version) + 1)
  if (typeof name !== 'string' || version === undefined) return undefined
  const compatible = option('compatible')
  const isCompatible = isValue(compatible) && compatible.node.kind === ts.SyntaxKind.TrueKeyword
  const mark: Mark = isCompatible ? [name, version, true] : [name, version]
  return { ...chain, version, steps: [...chain.steps, mark] }
}

export const historyOf = ({ from, steps, nested }: History): History => ({
  from,
  steps,
  ...(nested && { nested }),
})

const withNest = (chain: Outline, call: Value): Outline | undefined => {
  const path = argumentOf(call, 0)
  const name =
    literal(property(argumentOf(call, 2), 'name')) ?? literal(path) ?? texts(path)?.join('.')
  const inner = outlineOf(argumentOf(call, 1))
  if (name === undefined || !inner) return undefined
  return { ...chain, nested: { ...chain.nested, [name]: historyOf(inner) } }
}

const MAX_LINKS = 2000

/** Nothing, for a chain that is put together at run time. */
export const outlineOf = (chain: Lookup): Outline | undefined => {
  const links: { call: Value; method?: string }[] = []
  let link = lastLink(chain)
  for (; link?.before && links.length < MAX_LINKS; link = lastLink(link.before)) links.push(link)
  let outline = link?.isStart ? start(link.call) : undefined
  for (const { call, method = '' } of links.reverse()) {
    if (!outline || !['step', 'nest', 'ensure', 'validate'].includes(method)) return undefined
    outline = { ...outline, isEmpty: false }
    if (method === 'step') outline = withStep(outline, argumentOf(call, 0))
    else if (method === 'nest') outline = withNest(outline, call)
  }
  return outline
}

/** Where a new step goes: after the last one, and before the schema that follows it. */
export interface ChainEnd {
  file: string
  /** The type that the step will be given. */
  type: Shape
}

export const endOf = (project: Project, chain: Lookup): ChainEnd | undefined => {
  let link = lastLink(chain)
  const file = link?.call.node.getSourceFile().fileName
  for (let i = 0; link?.before && link.method !== 'step' && i < MAX_LINKS; i++) {
    link = lastLink(link.before)
  }
  const { checker } = project
  const state =
    link && checker.getPropertyOfType(checker.getTypeAtLocation(link.call.node), '~state')
  if (!file || !state) return undefined
  const type = checker.getTypeOfSymbol(state)
  const isTyped = !(type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown))
  return isTyped
    ? { file, type: shapeOfType(checker.getNonNullableType(type), project) }
    : undefined
}
