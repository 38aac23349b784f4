// All that the command asks of git. None of it writes to the repository, its index or its files.
import { spawnSync } from 'node:child_process'
import { existsSync, realpathSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { ownEnvironment } from '../loading/environment'
import { MISUSE, Stop } from './stop'

/** A commit of the repository that the current folder is in. */
export interface Commit {
  /** The working tree's top folder. */
  top: string
  hash: string
}

const refuse = (message: string): never => {
  throw new Stop(MISUSE, 'git', message)
}

const run = (cwd: string, args: string[], env: NodeJS.ProcessEnv = {}) =>
  spawnSync('git', args, {
    cwd,
    env: { ...ownEnvironment(), LC_ALL: 'C', ...env },
    encoding: 'utf8',
    maxBuffer: Infinity,
  })

/** What git prints, or nothing if it fails. */
const ask = (cwd: string, ...args: string[]): string | undefined => {
  const { status, stdout } = run(cwd, args)
  return status === 0 ? stdout.replace(/\r?\n$/, '') : undefined
}

/** The top folder of the working tree that the current folder is in, if it is in one. */
export const findTop = (): string | undefined => {
  const top = ask('.', 'rev-parse', '--show-toplevel')
  return top ? realpathSync(top) : undefined
}

const whyNoTop = (): string => {
  const { error, stderr } = run('.', ['rev-parse', '--show-toplevel'])
  if (error) return 'git could not be started. Install it'
  return /not a git repository/.test(stderr)
    ? 'this folder is not in a git repository. Run it in one'
    : `git refuses this folder (${stderr.split('\n')[0]}). Fix that`
}

const DEEPEN =
  'Fetch the history with git fetch --unshallow --tags, or give actions/checkout fetch-depth: 0.'

/** The last commit that `ref` and the checked-out branch share. */
export const mergeBase = (ref: string): Commit => {
  const top = findTop() ?? refuse(`--against needs git, and ${whyNoTop()}, or use snapshots.`)
  const isShallow = ask(top, 'rev-parse', '--is-shallow-repository') === 'true'
  const tip =
    ask(top, 'rev-parse', '--verify', '--quiet', '--end-of-options', `${ref}^{commit}`) ??
    refuse(
      isShallow
        ? `This is a shallow clone, and it has no commit, tag or branch "${ref}". ${DEEPEN}`
        : `git knows no commit, tag or branch "${ref}". Correct --against, or fetch it first.`,
    )
  const hash =
    ask(top, 'merge-base', tip, 'HEAD') ??
    refuse(
      isShallow
        ? `This is a shallow clone, and it lacks the commit where HEAD left "${ref}". ${DEEPEN}`
        : `"${ref}" and HEAD have no commit in common. Correct --against.`,
    )
  return { top, hash }
}

/** These would run a hook, leave files out, or write beside the real index. */
const SETTINGS = [
  'core.hooksPath=/dev/null',
  'core.fsmonitor=false',
  'core.sparseCheckout=false',
  'core.splitIndex=false',
  'index.sparse=false',
].flatMap((setting) => ['-c', setting])

/**
 * Writes a commit's files into `target`, through an index of its own. `git archive` would leave out
 * what is marked `export-ignore`.
 *
 * @returns The files' paths, with those of the submodules that are checked out.
 */
export const exportCommit = ({ top, hash }: Commit, target: string): string[] => {
  const env = { GIT_INDEX_FILE: `${target}.carryover-index`, GIT_LFS_SKIP_SMUDGE: '1' }
  const git = (...args: string[]): string => {
    const { status, stdout, stderr } = run(top, [...SETTINGS, ...args], env)
    return status === 0 ? stdout : refuse(`git could not read commit ${hash}: ${stderr.trim()}`)
  }
  git('read-tree', '--no-recurse-submodules', hash)
  git('checkout-index', '--all', '--force', `--prefix=${target.replaceAll('\\', '/')}/`)
  const entries = git('ls-files', '--stage', '-z').matchAll(/(\d+) (\w+) \d\t([^\0]*)\0/g)
  rmSync(env.GIT_INDEX_FILE, { force: true })
  return [...entries].flatMap(([, mode, id = '', path = '']) => {
    if (mode !== '160000') return path
    const submodule = { top: join(top, path), hash: id }
    if (!existsSync(join(submodule.top, '.git'))) return []
    return exportCommit(submodule, join(target, path)).map((inner) => `${path}/${inner}`)
  })
}
