import { execFileSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'

const FOLDERS = { linux: 'linux64-bin', darwin: 'osx-bin', win32: 'win64-bin' }

const at = (path) => fileURLToPath(new URL(path, import.meta.url))
const vm = at(`../node_modules/hermes-engine-cli/${FOLDERS[process.platform]}/hermes`)

/** The package has the VM for x64 only, which macOS and Windows can also run on ARM. */
export const hasHermes = process.platform !== 'linux' || process.arch === 'x64'

/** A script must start with this file, which gives the bare VM what React Native would. */
export const GLOBALS = at('globals.js')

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
