// Finds the file that an import means, by the tsconfig's rules.
import { existsSync } from 'node:fs'
import { dirname, join, relative, resolve, sep } from 'node:path'
import { pathToFileURL } from 'node:url'
import { createPathsMatcher, parseTsconfig, type TsConfigJsonResolved } from 'get-tsconfig'
import type { Jiti } from 'jiti'
import { readJsonc } from '../io/readText'

interface Rules {
  /** The paths that `paths` and `baseUrl` give for a name. */
  aliases(id: string): string[]
  rootDirs: string[]
  suffixes: string[]
  conditions: string[]
}

/** As the compiler does, this goes on without a base that is missing. */
const parse = (file: string): TsConfigJsonResolved => {
  try {
    return parseTsconfig(file)
  } catch {
    const text = JSON.stringify(readJsonc(file)).replace(/\$\{configDir\}/g, '.')
    return JSON.parse(text)
  }
}

const known = new Map<string, Rules>()

const rulesOf = (path: string): Rules => {
  if (!known.has(path)) {
    const config = parse(path)
    const { rootDirs = [], moduleSuffixes, customConditions } = config.compilerOptions ?? {}
    known.set(path, {
      aliases: createPathsMatcher({ path, config }) ?? (() => []),
      rootDirs: rootDirs.map((folder) => resolve(dirname(path), folder)),
      suffixes: moduleSuffixes ?? [''],
      conditions: customConditions ?? [],
    })
  }
  return known.get(path) as Rules
}

const hasRules = (file: string): boolean => {
  const { paths, baseUrl, customConditions } = parse(file).compilerOptions ?? {}
  return !!(paths ?? baseUrl ?? customConditions)
}

const nearest = new Map<string, string | undefined>()

/** The tsconfig for a folder's files. Vite's templates keep the options in a second file. */
export const tsconfigFor = (folder: string): string | undefined => {
  if (!nearest.has(folder)) {
    const files = ['tsconfig.json', 'tsconfig.app.json', 'jsconfig.json']
      .map((name) => join(folder, name))
      .filter((file) => existsSync(file))
    const above = () => (dirname(folder) === folder ? undefined : tsconfigFor(dirname(folder)))
    nearest.set(folder, files.find(hasRules) ?? files[0] ?? above())
  }
  return nearest.get(folder)
}

const isIn = (file: string, folder: string) => relative(folder, file).split(sep)[0] !== '..'

const pathsFor = (id: string, parent: string, { aliases, rootDirs, suffixes }: Rules): string[] => {
  const beside = resolve(dirname(parent), id)
  const root = rootDirs.find((folder) => isIn(beside, folder))
  const elsewhere = root ? rootDirs.map((folder) => join(folder, relative(root, beside))) : []
  return (id.startsWith('.') ? [beside, ...elsewhere] : aliases(id)).flatMap((path) =>
    suffixes.flatMap((suffix) => (suffix ? [path + suffix, join(path, `index${suffix}`)] : path)),
  )
}

/**
 * The URLs that an import may mean, the likeliest first. There is a second where `customConditions`
 * choose another build of a package than Node would, since that one may not run here.
 */
export const resolveImport = (jiti: Jiti, id: string, parent: string, tsconfig?: string) => {
  const parentURL = pathToFileURL(parent)
  const find = (one: string, conditions?: string[]) =>
    jiti.esmResolve(one, { parentURL, conditions, try: true })
  // Another package of a monorepo has aliases of its own.
  const own = tsconfigFor(dirname(parent))
  const order = tsconfig && isIn(parent, dirname(tsconfig)) ? [tsconfig, own] : [own, tsconfig]
  const rules = order.flatMap((file) => (file ? rulesOf(file) : []))
  for (const path of rules.flatMap((one) => pathsFor(id, parent, one))) {
    const url = find(path)
    if (url && !/\.d\.[cm]?ts$/.test(url)) return [url]
  }
  const conditions = [...rules.flatMap((one) => one.conditions), 'node', 'import']
  return [...new Set([find(id, conditions), find(id)])].flatMap((url) => url ?? [])
}
