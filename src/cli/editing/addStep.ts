// Adds a step to a chain that exists.
import type TS from 'typescript'
import { type Shape, shapeAt } from '../../analysis/shapes/shape'
import { typeText } from '../../analysis/shapes/typeText'
import type { Change } from '../generate/change'
import { ts } from '../source/compiler'
import { ABSENT, argumentOf, isValue, property, resolve } from '../source/values'
import type { ChainSite, NestSite } from './chainSite'
import type { FileEdit } from './fileEdit'
import { addingItems, insertAt, replacing } from './splices'
import { importType, type NewStep, stepCalls } from './stepCode'
import { laidOut, marginAt, pastComment, quoted, startsLine } from './style'
import { pathCode } from './valueCode'

/** A recorded enum is `any` with a comment, and the compiler reads that back as plain `any`. */
const textOf = (shape: Shape | undefined): string =>
  shape ? typeText(shape).replace(/ \/\*[\s\S]*?\*\//g, '') : ''

/** The places whose type a change's code relies on. */
const placesOf = (change: Change): string[][] => {
  const { path, only } = change
  if (only) return [only.at]
  if (change.kind === 'add') return path.length > 1 ? [path.slice(0, -1)] : [path]
  return change.kind === 'rename' ? [path, change.to] : [path]
}

/** A harmless change has no step, so the chain's type may lack a field that records have by now. */
const isTypedFor = (type: Shape | undefined, stored: Shape, changes: Change[]): boolean =>
  !!type &&
  changes
    .flatMap(placesOf)
    .every((path) => textOf(shapeAt(type, path)) === textOf(shapeAt(stored, path)))

const setStartType = (edit: FileEdit, start: TS.CallExpression, step: NewStep): void => {
  const name = importType(edit, step.types.old())
  const [given] = start.typeArguments ?? []
  edit.splice(given ? replacing(given, name) : insertAt(start.expression.end, `<${name}>`))
  if (given) edit.discard(given)
}

/** The position of the dot of the method that is called on an expression, if one is. */
const dotAfter = (node: TS.Node): number | undefined =>
  ts.isPropertyAccessExpression(node.parent)
    ? node.getSourceFile().text.lastIndexOf('.', node.parent.name.getStart())
    : undefined

/** The indentation of the chain's own links, or else one level in from its line. */
const marginFor = (anchor: TS.Node, { style }: FileEdit): string => {
  const { text } = anchor.getSourceFile()
  const callee = ts.isCallExpression(anchor) ? anchor.expression : anchor
  const before = ts.isPropertyAccessExpression(callee) ? dotAfter(callee.expression) : undefined
  const dot = [dotAfter(anchor), before].find((at) => at !== undefined && startsLine(text, at))
  return dot === undefined ? marginAt(text, anchor.getStart()) + style.indent : marginAt(text, dot)
}

/**
 * Adds a step where a chain's steps end, and the old type where the chain lacks it.
 *
 * @param type The chain's type where the step goes, as the compiler has it.
 * @param stored What records hold there.
 */
export const addStep = (
  edit: FileEdit,
  { start, anchor, hasSteps }: ChainSite,
  step: NewStep,
  { type, stored }: { type?: Shape; stored: Shape },
): void => {
  const { text } = anchor.getSourceFile()
  // A start that has a name of its own may begin other chains too.
  const isStart = !hasSteps && anchor === start
  if (isStart && edit.hasTypes && textOf(type) !== textOf(stored)) setStartType(edit, start, step)
  const needsCast = !isStart && !isTypedFor(type, stored, step.changes)
  const margin = marginFor(anchor, edit)
  const dot = dotAfter(anchor)
  const calls = stepCalls(step, edit, margin, needsCast).map((call) => `\n${call}`)
  const breaksLine = dot !== undefined && !startsLine(text, dot)
  const code = laidOut(calls.join('') + (breaksLine ? '\n' : ''), edit.style, margin)
  edit.splice(insertAt(pastComment(text, anchor.end), code))
}

/** Follows a nested part that has moved. It keeps its name, under which its history is stored. */
export const moveNest = (edit: FileEdit, { call, keys }: NestSite, to: string[]): void => {
  const [path, chain] = (call.node as TS.CallExpression).arguments
  const options = argumentOf(call, 2)
  const name = `name: ${quoted(keys.join('.'), edit.style)}`
  edit.splice(replacing(path as TS.Node, pathCode(to, edit.style)))
  if (!isValue(options)) edit.splice(...addingItems(chain as TS.Node, [`{ ${name} }`], edit.style))
  else if (resolve(property(options, 'name')) === ABSENT)
    edit.splice(replacing(options.node, `{ ${name} }`))
}

/** Stops nesting a part that a step removes. */
export const removeNest = (edit: FileEdit, { call }: NestSite): void => {
  const node = call.node as TS.CallExpression
  const before = (node.expression as TS.PropertyAccessExpression).expression
  edit.splice({
    start: pastComment(node.getSourceFile().text, before.end),
    end: node.end,
    text: '',
  })
  for (const argument of node.arguments) edit.discard(argument)
}
