// Finds the property names of the browser entries, and those among them that must keep their name.
import { readdirSync, readFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import ts from 'typescript'

const ENTRIES = [
  'src',
  'src/testing',
  'adapters/zustand',
  'adapters/redux',
  'adapters/react',
] as const

/** Declarations whose names may be met with no type to show it, as `then` and `payload` are. */
const PROTOCOLS = /\/(typescript\/lib\/lib\.es|zustand\/|redux\/|redux-persist\/)/

/** Calls whose arguments outlive a release, or reach a tab that runs another. */
const SERIALIZERS = /\b(stringify|postMessage|setItem)$/

export interface Survey {
  /** How often each name stands in the code that an app ships. */
  uses: Map<string, number>
  /** Why a name must stay as it is. */
  hazards: Map<string, string>
}

interface Context extends Survey {
  checker: ts.TypeChecker
}

const isOwn = (node: ts.Node): boolean => !node.getSourceFile().isDeclarationFile
const isOwnProperty = (symbol: ts.Symbol | undefined): boolean =>
  !!symbol?.declarations?.length &&
  symbol.declarations.every((one) => isOwn(one) && !ts.isIndexSignatureDeclaration(one))
const isUntyped = (type: ts.Type): boolean =>
  !!(type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown))
const membersOf = (type: ts.Type): ts.Type[] => (type.isUnion() ? type.types : [type])

const placeOf = (node: ts.Node): string => {
  const file = node.getSourceFile()
  return `${file.fileName}:${file.getLineAndCharacterOfPosition(node.getStart()).line + 1}`
}

const forEachNode = (node: ts.Node, visit: (node: ts.Node) => void): void => {
  visit(node)
  ts.forEachChild(node, (child) => forEachNode(child, visit))
}

const keep = ({ hazards }: Survey, name: string, reason: string): void => {
  if (!hazards.has(name)) hazards.set(name, reason)
}

const keepFields = (context: Context, type: ts.Type, reason: string): void => {
  for (const { name } of membersOf(type).flatMap((one) => one.getProperties())) {
    keep(context, name, reason)
  }
}

/** Keeps the names of a type, and of every type that can be reached from it. */
const keepReachable = (context: Context, start: ts.Type, reason: string): void => {
  const { checker } = context
  const types = new Set([start])
  for (const type of types) {
    const fields = type.getProperties().filter(isOwnProperty)
    const calls = type.getCallSignatures().filter((call) => isOwn(call.getDeclaration()))
    for (const { name } of fields) keep(context, name, reason)
    const reached = [
      ...membersOf(type),
      ...[...fields, ...calls.flatMap((call) => call.parameters)].map(checker.getTypeOfSymbol),
      ...calls.map((call) => call.getReturnType()),
      ...((type as ts.TypeReference).typeArguments ?? []),
      ...checker.getIndexInfosOfType(type).map((index) => index.type),
    ]
    for (const next of reached) types.add(next)
  }
}

const keepDeclared = (survey: Survey, file: ts.SourceFile, reason: string): void =>
  forEachNode(file, (node) => {
    const isMember = ts.isTypeElement(node) || ts.isClassElement(node)
    if (isMember && node.name && 'text' in node.name) keep(survey, node.name.text, reason)
  })

/** The name of the property that a node reads or writes, and the type that should declare it. */
const useAt = (checker: ts.TypeChecker, node: ts.Node): [ts.Node, ts.Type] | undefined => {
  if (ts.isPropertyAccessExpression(node)) {
    return [node.name, checker.getTypeAtLocation(node.expression)]
  }
  if (ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent) && !node.dotDotDotToken) {
    return [node.propertyName ?? node.name, checker.getTypeAtLocation(node.parent)]
  }
  if (ts.isObjectLiteralElement(node) && node.name && ts.isObjectLiteralExpression(node.parent)) {
    const expected = checker.getContextualType(node.parent)
    return [node.name, expected ?? checker.getTypeAtLocation(node.parent)]
  }
}

const surveyUse = (context: Context, node: ts.Node): void => {
  const [name, owner] = useAt(context.checker, node) ?? []
  if (!name || !owner || !ts.isIdentifier(name)) return
  const declared = membersOf(context.checker.getApparentType(owner.getNonNullableType())).flatMap(
    (type) => type.getProperty(name.text) ?? [],
  )
  if (!declared.length) keep(context, name.text, `is a key of untyped data at ${placeOf(node)}`)
  // Libraries mark what they add to an object with a `$` or a `_`.
  if (!declared.every(isOwnProperty) || /^[$_]/.test(name.text))
    keep(context, name.text, `is not ours at ${placeOf(node)}`)
  if (!node.getSourceFile().fileName.match(/\/src\/(testing|analysis)\//)) {
    context.uses.set(name.text, (context.uses.get(name.text) ?? 0) + 1)
  }
}

const surveyCall = (context: Context, call: ts.CallExpression | ts.NewExpression): void => {
  const { checker } = context
  if (SERIALIZERS.test(call.expression.getText())) {
    for (const argument of call.arguments ?? []) {
      keepReachable(context, checker.getTypeAtLocation(argument), `is stored at ${placeOf(call)}`)
    }
  }
  const { declaration } = checker.getResolvedSignature(call) ?? {}
  if (!declaration || isOwn(declaration)) return
  for (const parameter of declaration.parameters) {
    keepFields(context, checker.getTypeAtLocation(parameter), `is not ours at ${placeOf(call)}`)
  }
}

/** A cast can give one of our types to what is not ours. Under a `~` key, it is ours. */
const surveyCast = (context: Context, { expression, type }: ts.AsExpression): void => {
  const { checker } = context
  if (/\['~\w+'\]$/.test(expression.getText())) return
  const [cast, reason] = [checker.getTypeAtLocation(type), `is cast from data at ${placeOf(type)}`]
  const given = checker.getTypeAtLocation(expression)
  const isSpeltOut = (ts.isUnionTypeNode(type) ? type.types : [type]).some(ts.isTypeLiteralNode)
  const fields = membersOf(cast).flatMap((one) => one.getProperties())
  // Fields that only the cast knows of describe another library's object, at any depth.
  if (isSpeltOut && fields.some(({ name }) => !given.getProperty(name)))
    keepReachable(context, cast, reason)
  else if (isSpeltOut || isUntyped(given)) keepFields(context, cast, reason)
}

const surveyNode = (context: Context, node: ts.Node): void => {
  surveyUse(context, node)
  if (ts.isCallExpression(node) || ts.isNewExpression(node)) surveyCall(context, node)
  if (ts.isAsExpression(node)) surveyCast(context, node)
  if (!ts.isStringLiteralLike(node)) return
  keep(context, node.text, `is also a string at ${placeOf(node)}`)
  if (node.text === '~engine' && ts.isPropertyAssignment(node.parent)) {
    const engine = context.checker.getTypeAtLocation(node.parent.initializer)
    keepReachable(context, engine, 'is part of a chain, which the command reads')
  }
}

const filesIn = (folder: string, pattern: RegExp): string[] =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
    .filter((file) => pattern.test(file))

const keepPublicAndStored = (survey: Survey, root: string): void => {
  for (const file of filesIn(join(root, 'dist'), /\.d\.ts$/)) {
    const source = ts.createSourceFile(file, readFileSync(file, 'utf8'), ts.ScriptTarget.Latest)
    keepDeclared(survey, source, 'is in the published types')
  }
  const samples = filesIn(join(root, 'test/formats/frozen'), /./)
  for (const file of [...samples, join(root, 'docs/format.md')]) {
    for (const [, name = ''] of readFileSync(file, 'utf8').matchAll(/"(\w+)\\*":/g)) {
      keep(survey, name, `is stored, as ${file} shows`)
    }
  }
}

/** Surveys the checkout at `root`, which must be built. */
export const surveyNames = (root: string): Survey => {
  const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile)
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root)
  const entries = ENTRIES.map((folder) => resolve(root, folder, 'index.ts'))
  const program = ts.createProgram(entries, options)
  const context: Context = {
    uses: new Map(),
    hazards: new Map(),
    checker: program.getTypeChecker(),
  }

  keepPublicAndStored(context, root)
  for (const file of program.getSourceFiles()) {
    if (PROTOCOLS.test(file.fileName) && !isOwn(file)) {
      keepDeclared(context, file, "is a host's or the language's")
    }
  }
  for (const file of program.getSourceFiles().filter(isOwn)) {
    forEachNode(file, (node) => surveyNode(context, node))
  }
  return context
}
