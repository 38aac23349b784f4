import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'

/** The folder in which Hermes's packages have this system's programs. */
export const BINARIES = { linux: 'linux64-bin', darwin: 'osx-bin', win32: 'win64-bin' }[
  process.platform
]

const at = (path) => fileURLToPath(new URL(path, import.meta.url))
const vm = at(`../node_modules/hermes-engine-cli/${BINARIES}/hermes`)

/** The package has the VM for x64 only, which macOS and Windows can also run on ARM. */
export const hasHermes = process.platform !== 'linux' || process.arch === 'x64'

/** Starts a script with the timers and the console that React Native would give it. */
export const withGlobals = (code) => `${readFileSync(at('globals.js'), 'utf8')};\n${code}`

/** Compiles a script as a release build does, runs it, and gives the JSON that it prints. */
export const runOnHermes = (file) => {
  const flags = ['-O', '-w', '-Xmicrotask-queue', '-gc-max-heap=2G']
  const printed = execFileSync(vm, [...flags, file], { encoding: 'utf8', timeout: 300_000 })
  try {
    return JSON.parse(printed)
  } catch {
    throw new Error(`The script on Hermes gave no result. It printed:\n${printed}`)
  }
}
