// Type-checks generated chains with no named type in them, and prints how long that takes.
// Usage: node test/bench/types.mjs [steps ...]
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import ts from 'typescript'

const TARGET = { steps: 200, seconds: 5 }

/** Ten steps, which leave the state three fields larger. */
const round = (n) => [
  `add('field${n}', 0)`,
  `rename('field${n}', 'look.field${n}')`,
  `convert('look.field${n}', (value) => value.toFixed())`,
  `add('tasks.*.flag${n}', false), add('spare${n}', '')`,
  `(draft) => { draft.look.field${n} += draft.spare${n} }`,
  `rename('tasks.*.flag${n}', 'tasks.*.meta.flag${n}')`,
  `remove('spare${n}')`,
  `add('byId.*.count${n}', 0)`,
  `convert('byId.*.count${n}', (count) => count > 0)`,
  `rename('name${n}', 'name${n + 1}')`,
]

const sourceOf = (length) => {
  const rounds = Math.ceil(length / 10)
  const steps = Array.from({ length: rounds }, (_, n) => round(n)).flat()
  return `
import { add, convert, defineMigrations, remove, rename, upgradeSync } from 'carryover'
type V0 = { name0: string; look: { dark: boolean }; tasks: { id: string }[]; byId: Record<string, { id: string }> }
export const migrations = defineMigrations<V0>()
${steps.map((changes, i) => `  .step('step-${i}', ${changes})`).join('\n')}
const result = upgradeSync(migrations, { state: {} })
if (result.ok) {
  result.state.name${rounds} satisfies string
  // @ts-expect-error a type that had decayed to any would be quick too
  result.state.look.field0 satisfies number
}
`
}

const check = (file) => {
  const started = performance.now()
  const program = ts.createProgram([file], {
    strict: true,
    noUncheckedIndexedAccess: true,
    skipLibCheck: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.Preserve,
    types: [],
    paths: { carryover: [fileURLToPath(new URL('../../src/index.ts', import.meta.url))] },
  })
  const errors = program.getSemanticDiagnostics(program.getSourceFile(file))
  const seconds = (performance.now() - started) / 1000
  return { errors, seconds, instantiations: program.getInstantiationCount() }
}

const lengths = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [TARGET.steps]
const folder = mkdtempSync(join(tmpdir(), 'carryover-types-'))
try {
  for (const length of lengths) {
    const file = join(folder, 'chain.ts')
    writeFileSync(file, sourceOf(length))
    const { errors, seconds, instantiations } = check(file)
    console.log(
      `${length} steps: ${seconds.toFixed(2)} s, ${instantiations} instantiations, TypeScript ${ts.version}`,
    )
    for (const error of errors.slice(0, 3)) {
      console.error(ts.flattenDiagnosticMessageText(error.messageText, '\n'))
    }
    if (errors.length || (length <= TARGET.steps && seconds > TARGET.seconds)) process.exitCode = 1
  }
} finally {
  rmSync(folder, { recursive: true })
}
