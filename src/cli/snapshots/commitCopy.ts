// A commit's files in a temporary folder. Installed packages are today's, through links, and the
// repository's own packages are those of the commit.
import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { basename, dirname, isAbsolute, join, relative, sep } from 'node:path'
import { type Fields, isPlain } from '../../common/data'
import { type Commit, exportCommit } from '../io/git'

export interface CommitCopy {
  /** Where a path of the working tree is in the copy. One from outside stays as it is. */
  pathOf(path: string): string
}

const foldersAbove = (path: string): string[] =>
  dirname(path) === path ? [] : [dirname(path), ...foldersAbove(dirname(path))]

const link = (target: string, path: string): void => {
  if (lstatSync(path, { throwIfNoEntry: false })) return
  mkdirSync(dirname(path), { recursive: true })
  symlinkSync(target, path, 'junction')
}

/** The names of the packages in a `node_modules`, and of its hidden folders, such as `.prisma`. */
const installedIn = (modules: string): string[] =>
  (existsSync(modules) ? readdirSync(modules) : [])
    .flatMap((name) =>
      name.startsWith('@') ? readdirSync(join(modules, name)).map((one) => `${name}/${one}`) : name,
    )
    .filter((name) => existsSync(join(modules, name, '.')))

const BUILT =
  /^(?:\.\/)?(?:dist|build|lib|out)\/(?:(?:esm?|cjs|types|src)\/)?(.*?)(?:\.d)?\.[cm]?[jt]s$/

/** A package's build is seldom committed, so each entry that is missing leads to its source. */
const withSources = (entry: unknown, folder: string): unknown => {
  if (Array.isArray(entry)) return entry.map((one) => withSources(one, folder))
  if (isPlain(entry)) {
    return Object.fromEntries(
      Object.entries(entry).map(([key, one]) => [key, withSources(one, folder)]),
    )
  }
  const [built, name] = BUILT.exec(`${entry}`) ?? []
  const isThere = (path: string) => existsSync(join(folder, path.replace(/\*.*/, '')))
  if (!built || isThere(built)) return entry
  const sources = ['./src/', './'].flatMap((root) =>
    ['.ts', '.tsx', '/index.ts', '.js'].map((ending) => root + name + ending),
  )
  return sources.find(isThere) ?? entry
}

/** Makes a package usable without its build, and gives its name. */
const preparePackage = (folder: string): string | undefined => {
  const file = join(folder, 'package.json')
  try {
    const manifest: Fields = JSON.parse(readFileSync(file, 'utf8').trim())
    for (const field of ['main', 'module', 'types', 'typings', 'exports', 'imports']) {
      manifest[field] = withSources(manifest[field], folder)
    }
    // A link could lead out of the copy.
    if (lstatSync(file).isFile()) writeFileSync(file, JSON.stringify(manifest))
    return typeof manifest.name === 'string' ? manifest.name : undefined
  } catch {
    // A repository may hold a broken package.json, as a template or a test's input.
    return undefined
  }
}

/** Copies a commit into `temporary`, which is empty. */
export const copyCommit = (commit: Commit, temporary: string): CommitCopy => {
  const { top } = commit
  const copy = join(temporary, 'commit')
  const pathOf = (path: string): string => {
    const inner = relative(top, path)
    return inner.split(sep)[0] === '..' || isAbsolute(inner) ? path : join(copy, inner)
  }
  const folders = exportCommit(commit, copy)
    .filter((file) => basename(file) === 'package.json' && !file.includes('node_modules/'))
    .map(dirname)
  const own = new Map(folders.map((one) => [preparePackage(join(copy, one)), join(copy, one)]))
  own.delete('carryover')

  const linkInstalled = (from: string, to: string) => {
    for (const name of installedIn(join(from, 'node_modules'))) {
      const real = realpathSync(join(from, 'node_modules', name))
      const isOwn =
        name !== 'carryover' &&
        pathOf(real) !== real &&
        !relative(top, real).split(sep).includes('node_modules')
      const then = isOwn ? (own.get(name) ?? pathOf(real)) : real
      link(existsSync(then) ? then : real, join(to, 'node_modules', name))
    }
  }
  const here = realpathSync('.')
  const holders = [here, ...foldersAbove(here), ...folders.map((one) => join(top, one))]
  for (const folder of new Set(holders)) {
    linkInstalled(folder, pathOf(folder) === folder ? temporary : pathOf(folder))
  }
  // A package that has since been removed or renamed has no link today.
  for (const [name, folder] of own) {
    if (name && /^(@[\w.-]+\/)?\w[\w.-]*$/.test(name)) {
      link(folder, join(temporary, 'node_modules', name))
    }
  }
  return { pathOf }
}
