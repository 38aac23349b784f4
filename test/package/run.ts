import { execFile } from 'node:child_process'
import { fileURLToPath } from 'node:url'

export const repo = fileURLToPath(new URL('../..', import.meta.url))

// What `npm run`, vitest and a git hook pass on would tie a child to this checkout.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) =>
      !/^(npm_(package|lifecycle)_|npm_config_local_prefix|VITEST|NODE_(ENV|PATH)$|GIT_(DIR|INDEX_FILE|WORK_TREE)$)/.test(
        name,
      ),
  ),
)

/** Gives a command's output. If the command fails, all that it printed is in the error. */
export const run = (cwd: string, command: string, ...args: string[]) =>
  new Promise<string>((resolve, reject) => {
    execFile(command, args, { cwd, env, maxBuffer: 1e8 }, (error, stdout) =>
      error ? reject(new Error(`${error.message}\n${stdout}`)) : resolve(stdout),
    )
  })
