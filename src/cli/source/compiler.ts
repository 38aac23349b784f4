import { createRequire } from 'node:module'
import { join } from 'node:path'
import type TS from 'typescript'
import { MISUSE, Stop } from '../stop'

/** The app's compiler, once `loadCompiler` has run. carryover brings none of its own. */
export let ts: typeof TS

/** TypeScript 7 has no `createProgram`, so it needs the last compiler that does beside it. */
const BESIDE_7 = '@typescript/typescript6'

export const loadCompiler = (root: string): void => {
  const require = createRequire(join(root, 'package.json'))
  const load = (name: string): Partial<typeof TS> | undefined => {
    try {
      return require(name)
    } catch {
      return undefined
    }
  }
  const serves = (compiler?: Partial<typeof TS>) =>
    !!compiler?.createProgram && Number.parseInt(`${compiler.version}`, 10) >= 5
  const own = load('typescript')
  const compiler = serves(own) ? own : load(BESIDE_7)
  if (!serves(compiler)) {
    const message = own
      ? `carryover cannot read types with TypeScript ${own.version}. Run npm install --save-dev ${BESIDE_7}, which leaves your tsc as it is.`
      : 'TypeScript is not installed here, so no types can be read. Run npm install --save-dev typescript@6.'
    throw new Stop(MISUSE, 'config', message)
  }
  ts = compiler as typeof TS
}
