// Runs each job in a process of its own, so that none inherits another's heap or compiled code.
import { execFileSync } from 'node:child_process'
import { existsSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { buildSync } from 'esbuild'

const folder = mkdtempSync(join(tmpdir(), 'carryover-bench-'))
process.once('exit', () => rmSync(folder, { recursive: true }))
process.once('SIGINT', () => process.exit(130))

const worker = join(folder, 'worker.mjs')
buildSync({
  entryPoints: [fileURLToPath(new URL('worker.mjs', import.meta.url))],
  outfile: worker,
  bundle: true,
  format: 'esm',
  platform: 'node',
  mainFields: ['module', 'main'],
  // Reading `process.env` at run time would slow the peers as no browser does.
  define: { 'process.env.NODE_ENV': '"production"' },
  // test/tsconfig.json leads `carryover` to the source.
  tsconfigRaw: {},
})

export const runJob = (name, job, { heapMegabytes = 4096, seconds } = {}) => {
  const flags = ['--expose-gc', `--max-old-space-size=${heapMegabytes}`]
  const options = { stdio: 'pipe', timeout: seconds && seconds * 1000, killSignal: 'SIGKILL' }
  return JSON.parse(
    execFileSync(process.execPath, [...flags, worker, name, JSON.stringify(job)], options),
  )
}

/** The file that holds such a record. */
export const recordFile = (host, shape, size) => {
  const file = join(folder, `${host}-${shape}-${size}.json`)
  if (!existsSync(file)) runJob('write', { file, host, shape, size })
  return file
}
