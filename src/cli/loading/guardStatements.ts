// A Babel plugin, for the CommonJS that jiti makes of a module. It puts each top-level statement in
// a `try`, so that one which throws spoils only the names that it would have given a value.
// The module's variables become plain assignments: modules.ts holds them in a scope of its own.

/** The name by which the compiled code knows its `ModuleGuard`. */
export const GUARD = 'carryover$guard'

export interface ModuleGuard {
  /** @param exported Its exports. `*` is all that an `export *` would have passed on. */
  fail(thrown: unknown, variables: string[], exported: string[]): void
  /** Gives up on a top-level `await` in the end. */
  wait(value: unknown): Promise<unknown>
}

/** The fields of Babel's nodes that are read here. jiti ships Babel without its types. */
interface Node {
  type: string
  name?: string
  id?: Node
  init?: Node
  left?: Node
  object?: Node
  property?: Node
  callee?: Node
  argument?: Node
  arguments?: Node[]
  declarations?: Node[]
  body?: Node[]
  consequent?: Node
  alternate?: Node
}

interface Babel {
  template: { statement: { ast(code: string): Node } }
  types: {
    getBindingIdentifiers(node: Node): Record<string, Node>
    traverseFast(node: Node, visit: (node: Node) => void): void
    identifier(name: string): Node
    callExpression(callee: Node, args: Node[]): Node
    assignmentExpression(operator: '=', left: Node, right: Node): Node
    expressionStatement(expression: Node): Node
    blockStatement(body: Node[]): Node
    catchClause(parameter: Node, body: Node): Node
    tryStatement(block: Node, handler: Node): Node
  }
}

interface File {
  ast: { program: { body: Node[] } }
  path: { traverse(visitor: object): void }
}

const rootOf = (node?: Node): string | undefined =>
  node?.object ? rootOf(node.object) : node?.name

const isCall = ({ callee }: Node, object: string, method: string) =>
  callee?.object?.name === object && callee.property?.name === method

const MUTATORS = ['push', 'unshift', 'splice', 'set', 'add']

/** What a statement writes to: variables, or the objects in them, and exports. */
const writesOf = ({ types }: Babel, statement: Node) => {
  const [variables, exported]: [(string | undefined)[], string[]] = [[], []]
  types.traverseFast(statement, (node) => {
    const { type, left, callee, arguments: args } = node
    if (type === 'AssignmentExpression') {
      if (left?.object?.name === 'exports') exported.push(`${left.property?.name}`)
      variables.push(rootOf(left))
    }
    if (isCall(node, 'Object', 'assign')) variables.push(rootOf(args?.[0]))
    if (MUTATORS.includes(`${callee?.property?.name}`)) variables.push(rootOf(callee))
    if (args?.[0]?.name === 'exports' && args[1]?.name === 'key') exported.push('*')
  })
  return { variables, exported }
}

const isImport = ({ types }: Babel, node: Node): boolean => {
  let isFound = false
  types.traverseFast(node, ({ type, argument }) => {
    isFound ||= type === 'AwaitExpression' && argument?.callee?.name === 'jitiImport'
  })
  return isFound
}

/** Whether a statement has a `throw` of its own, as `if (!key) throw …` does. */
const refuses = (node?: Node): boolean =>
  node?.type === 'ThrowStatement' ||
  (node?.type === 'BlockStatement' && !!node.body?.some(refuses)) ||
  (node?.type === 'IfStatement' && [node.consequent, node.alternate].some(refuses))

/** A statement as assignments and other statements, each with the names that it declares. */
const partsOf = ({ types }: Babel, statement: Node): [Node | undefined, string[]][] => {
  const assign = (id: Node, value?: Node): [Node | undefined, string[]] => [
    value && types.expressionStatement(types.assignmentExpression('=', id, value)),
    Object.keys(types.getBindingIdentifiers(id)),
  ]
  if (statement.type === 'ClassDeclaration') {
    const id = types.identifier(`${statement.id?.name}`)
    return [assign(id, { ...statement, type: 'ClassExpression' })]
  }
  return (
    statement.declarations?.map(({ id, init }) => assign(id as Node, init)) ?? [[statement, []]]
  )
}

const limitAwaits = ({ types }: Babel, file: File): void =>
  file.path.traverse({
    Function: (path: { skip(): void }) => path.skip(),
    AwaitExpression({ node }: { node: Required<Node> }) {
      if (node.argument.callee?.name === 'jitiImport') return
      node.argument = types.callExpression(types.identifier(`${GUARD}.wait`), [node.argument])
    },
  })

/** @param declared Gains the names of the module's variables. */
export const guardStatements = (declared: Set<string>) => (babel: Babel) => ({
  post(file: File) {
    const { types, template } = babel
    const { program } = file.ast
    limitAwaits(babel, file)
    const parts = program.body.flatMap((statement) => partsOf(babel, statement))
    for (const name of parts.flatMap(([, names]) => names)) declared.add(name)
    const own = parts.flatMap(([part, names]) => (part && isImport(babel, part) ? [] : names))
    program.body = parts.flatMap(([part, names]) => {
      if (!part || part.type === 'FunctionDeclaration') return part ?? []
      const { variables, exported } = writesOf(babel, part)
      // A module that refuses to load, or a CommonJS one that fails here, has nothing to give.
      if (refuses(part) || variables.includes('module')) return part
      const spoiled = names.length ? names : own.filter((name) => variables.includes(name))
      const lists = [spoiled, exported].map((list) => JSON.stringify(list))
      const handler = template.statement.ast(`{ ${GUARD}.fail(thrown, ${lists.join(', ')}) }`)
      const clause = types.catchClause(types.identifier('thrown'), handler)
      return types.tryStatement(types.blockStatement([part]), clause)
    })
  },
})
