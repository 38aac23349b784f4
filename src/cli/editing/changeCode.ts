// One change as source text.
import { fits } from '../../analysis/shapes/mismatches'
import { describe } from '../../analysis/shapes/shape'
import type { Add, Change, Convert, Custom, Members } from '../generate/change'
import { branchesOf, isNullable } from '../generate/unions'
import type { Writer } from './fileEdit'
import { indented } from './style'
import {
  accessCode,
  isNominal,
  keyCode,
  pathCode,
  typeCode,
  typedValueCode,
  valueCode,
} from './valueCode'

/** A function that nobody declares, so that the compiler and the check both refuse the step. */
export const UNFINISHED = 'finishThisStep'

/** A function's body: an expression, or lines. */
type Body = string | string[]

const lambda = (body: Body, parameters = 'old'): string => {
  if (Array.isArray(body)) return `(${parameters}) => {${indented(`\n${body.join('\n')}`)}\n}`
  return `(${parameters}) => ${body.startsWith('{') || / \? /.test(body) ? `(${body})` : body}`
}

const call = (writer: Writer, name: string, ...args: string[]): string => {
  const alias = name === 'replace' ? 'replaceState' : `${name}Field`
  return `${writer.import('carryover', name, { alias })}(${args.join(', ')})`
}

/** A `convert`, or for the whole state a `replace`. */
export const converting = (path: string[], body: Body, writer: Writer): string =>
  path.length
    ? call(writer, 'convert', pathCode(path, writer.style), lambda(body))
    : call(writer, 'replace', lambda(body))

const resultOf = ({ rest, next }: Convert, old: string, { hasTypes }: Writer): string => {
  const result = {
    keep: old,
    toString: `String(${old})`,
    toList: `[${old}]`,
    toListUnlessList: `Array.isArray(${old}) ? ${old} : [${old}]`,
    unfinished: `${UNFINISHED}(${old})`,
  }[rest]
  return hasTypes && rest === 'toString' && isNominal(next) ? `${result} as never` : result
}

/** Each case's test and result. A result keeps its literal type, which says which choice it is. */
const casesOf = ({ cases, old: before, next }: Convert, old: string, writer: Writer) =>
  cases.map(([from, to]): [string, string] => {
    const test = `${old} === ${valueCode(from, before, writer.style)}`
    if (to === undefined) return [test, 'undefined']
    const choices = branchesOf(next).find((branch) => branch.enum?.includes(to))
    const isBare = to === null || (typeof to !== 'object' && !choices && !isNominal(next))
    const code = valueCode(to, next, writer.style)
    if (isBare || !writer.hasTypes) return [test, code]
    return [
      test,
      choices && !choices.nominal ? `${code} as const` : typedValueCode(to, next, writer),
    ]
  })

const asExpression = (cases: [string, string][], rest: string): string =>
  cases.reduceRight(
    (otherwise, [test, value]) =>
      `${test} ? ${/ as /.test(value) ? `(${value})` : value} : ${otherwise}`,
    rest,
  )

const todoFor = ({ next, hint }: Convert, { style }: Writer): string[] => {
  const type = typeCode(next, style)
  const wanted = type.length < 60 && !/\bany\b/.test(type) ? type : describe(next).slice(0, 60)
  return [`// TODO: Return the new value: ${wanted}.`, ...(hint ? [`// ${hint}`] : [])]
}

const convertBody = (change: Convert, writer: Writer): Body => {
  const { semicolon } = writer.style
  const [cases, rest] = [casesOf(change, 'old', writer), resultOf(change, 'old', writer)]
  const isOpen = change.rest === 'unfinished'
  if (!isOpen && cases.length + +rest.includes('?') < 2) return asExpression(cases, rest)
  return [
    ...cases.map(([test, value]) => `if (${test}) return ${value}${semicolon}`),
    ...(isOpen ? todoFor(change, writer) : []),
    `return ${rest}${semicolon}`,
  ]
}

/** The value of an `add`. Where the field has a type already, the compiler holds the value to that. */
const addedCode = ({ value, next, old }: Add, writer: Writer): string => {
  if (!old || !writer.hasTypes) return typedValueCode(value, next, writer)
  const code = valueCode(value, next, writer.style)
  return value === null || fits(old, value) ? code : `${code} as never`
}

/** The object `old`, with the field that it lacks. */
const withAdded = (change: Add, writer: Writer): string => {
  const key = `${change.path.at(-1)}`
  const stored = `old${accessCode(key, writer.style)}`
  const code = typedValueCode(change.value, change.next, writer)
  const value = change.old ? asExpression([[`${stored} === undefined`, code]], stored) : code
  return `{ ...old, ${keyCode(key, writer.style)}: ${value} }`
}

/** The statements that change one field of `old`, which is a member of a union. */
const inMember = (change: Exclude<Change, Custom>, writer: Writer): string[] => {
  const { style } = writer
  const name = `${change.path.at(-1)}`
  const key = keyCode(name, style)
  const end = (statement: string) => statement + style.semicolon
  if (change.kind === 'add') return [end(`return ${withAdded(change, writer)}`)]
  if (change.kind === 'remove')
    return [`const { ${key}: _, ...rest } = old`, 'return rest'].map(end)
  if (change.kind === 'rename') {
    const target = keyCode(`${change.to.at(-1)}`, style)
    return [`const { ${key}: value, ...rest } = old`, `return { ...rest, ${target}: value }`].map(
      end,
    )
  }
  const { cases, rest, only } = change as Convert
  const stored = `old${accessCode(name, style)}`
  const tests = casesOf(change as Convert, stored, writer)
  // The member has been chosen by its tag already.
  const isTag = only?.tag === name && cases.length === 1
  const value = isTag
    ? tests[0]?.[1]
    : asExpression(tests, resultOf(change as Convert, stored, writer))
  return [
    ...(rest === 'unfinished' ? todoFor(change as Convert, writer) : []),
    end(`return { ...old, ${key}: ${value} }`),
  ]
}

const forMembers = (only: Members, lines: string[], writer: Writer): string => {
  const { at, tag, values, isNullable } = only
  const { style } = writer
  const access = accessCode(tag, style)
  const field = `old${isNullable ? access.replace(/^\.?/, '?.') : access}`
  const tests = values.map((value) => `${field} !== ${valueCode(value, {}, style)}`)
  return converting(
    at,
    [`if (${tests.join(' && ')}) return old${style.semicolon}`, ...lines],
    writer,
  )
}

/** A change as an argument of `.step`. */
export const changeCode = (change: Exclude<Change, Custom>, writer: Writer): string => {
  const { style } = writer
  const path = pathCode(change.path, style)
  if (change.only) return forMembers(change.only, inMember(change, writer), writer)
  switch (change.kind) {
    case 'rename':
      return call(writer, 'rename', path, pathCode(change.to, style))
    case 'remove':
      return call(writer, 'remove', path)
    case 'unwrap':
      return converting(
        change.path,
        `old${change.keys.map((key) => accessCode(key, style)).join('')}`,
        writer,
      )
    case 'convert':
      return converting(change.path, convertBody(change, writer), writer)
    case 'add': {
      if (!change.holder) return call(writer, 'add', path, addedCode(change, writer))
      const object = withAdded(change, writer)
      const others = branchesOf(change.holder).filter(({ type }) => type !== 'object')
      const isObject = `old && typeof old === ${valueCode('object', {}, style)} && !Array.isArray(old)`
      const guarded =
        others.length > +isNullable(change.holder)
          ? `${isObject} ? ${object} : old`
          : `old && ${object}`
      return converting(change.path.slice(0, -1), others.length ? guarded : object, writer)
    }
  }
}

/** A recipe for the developer to finish. */
export const recipeCode = (changes: Custom[], { style }: Writer): string =>
  lambda(
    [
      ...changes.map(({ path }) => {
        const name = pathCode(path, style)
        return `// TODO: Set the new fields of \`draft\` from ${name} of \`old\`, and delete that field.`
      }),
      `${UNFINISHED}(draft, old)${style.semicolon}`,
    ],
    'draft, old',
  )
