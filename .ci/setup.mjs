// Makes a checkout ready to use: installs what the lockfile names, if that has changed, and builds.
import { execSync } from 'node:child_process'
import { statSync } from 'node:fs'

const root = new URL('..', import.meta.url)
const changedAt = (file) => statSync(new URL(file, root), { throwIfNoEntry: false })?.mtimeMs ?? 0
// Standard output belongs to the command that follows.
const run = (command) => execSync(command, { cwd: root, stdio: ['ignore', 2, 2] })

// `npm ci` builds too, through the `prepare` script.
const stale = changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json')
run(stale ? 'npm ci --include=dev' : 'npm run --silent build')
