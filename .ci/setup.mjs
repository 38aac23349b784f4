// Makes a checkout ready to use: installs what the lockfile names, if that has changed, and builds.
// Usage: node .ci/setup.mjs [FOLDER...], where each folder has a lockfile of its own to install.
import { execSync } from 'node:child_process'
import { statSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

const root = fileURLToPath(new URL('..', import.meta.url))
const changedAt = (...path) => statSync(join(...path), { throwIfNoEntry: false })?.mtimeMs ?? 0
const isStale = (folder) =>
  changedAt(folder, 'node_modules/.package-lock.json') < changedAt(folder, 'package-lock.json')
// Standard output belongs to the command that follows.
const run = (cwd, command) => execSync(command, { cwd, stdio: ['ignore', 2, 2] })
const install = (folder) => run(folder, 'npm ci --include=dev')

// `npm ci` builds too, through the `prepare` script.
if (isStale(root)) install(root)
else run(root, 'npm run --silent build')

for (const folder of process.argv.slice(2).map((path) => join(root, path))) {
  if (isStale(folder)) install(folder)
}
