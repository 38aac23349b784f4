import { createRequire } from 'node:module'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import type TS from 'typescript'
import { MISUSE, Stop } from '../io/stop'
import { classicCompiler } from './classic'
import { nativeCompiler } from './native'

/** The app's compiler's syntax tests and flags, once `loadCompiler` has run. */
export let ts: typeof TS

export interface Tsconfig {
  file: string
  fileNames: string[]
  options: TS.CompilerOptions
  references: string[]
  errors: { code: number; text: string }[]
}

export interface Program {
  checker: TS.TypeChecker
  fileNames: readonly string[]
  sourceOf(fileName: string): TS.SourceFile | undefined
}

/** What TypeScript 7 does in another way than 5 and 6, up to where there is a checker. */
export interface Compiler {
  syntax: typeof TS
  /** Why a tsconfig is not JSON, if it is not. */
  syntaxErrorIn(file: string): string | undefined
  parse(file: string): Tsconfig
  open(tsconfig: Tsconfig, overrides: TS.CompilerOptions): Program
  close(): void
}

/** For a TypeScript whose API carryover does not know. */
const FALLBACK = '@typescript/typescript6'

const fixFor = (require: NodeJS.Require): string => {
  let version: string
  try {
    version = require('typescript/package.json').version
  } catch {
    return 'TypeScript is not installed here, so no types can be read. Run npm install --save-dev typescript.'
  }
  return `carryover cannot read types with TypeScript ${version}. Run npm install --save-dev ${FALLBACK}, and see that your scripts still run the tsc that you want.`
}

/** The app's own compiler. carryover brings none. */
export const loadCompiler = async (root: string): Promise<Compiler> => {
  const require = createRequire(join(root, 'package.json'))
  const classic = (name: string) => async () => classicCompiler(require(name))
  const imported = (name: string) => import(pathToFileURL(require.resolve(name)).href)
  const native = (folder: string) => async () =>
    nativeCompiler(await imported(`${folder}/sync`), await imported(`${folder}/ast`))
  const ways = [
    classic('typescript'),
    native('typescript'),
    native('typescript/unstable'),
    classic(FALLBACK),
  ]
  for (const load of ways) {
    const compiler = await load().catch(() => undefined)
    if (!compiler) continue
    ts = compiler.syntax
    return compiler
  }
  throw new Stop(MISUSE, 'config', fixFor(require))
}
