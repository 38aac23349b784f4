// Two branches that each add a step both record `v1.snapshot.json`. Users may hold records of either,
// so after a merge both snapshots must stay, each under a name of its own.
import { spawnSync } from 'node:child_process'
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { faultOf, recordedType, type Snapshot } from '../../analysis/snapshot'
import { same } from '../../common/data'
import { SUFFIX } from '../snapshots/folder'
import { typeFileText } from '../snapshots/typeFiles'
import type { Declared } from '../source/readApp'

/** Git's marks round our side, the common ancestor if it shows that, and their side. */
const CONFLICT = /^<{7,}.*\n([\s\S]*?)(?:^\|{7,}.*\n[\s\S]*?)?^={7,}\n([\s\S]*?)^>{7,}.*(?:\n|$)/gm

const hasConflict = (text: string): boolean => /^<{7}/m.test(text)

const sidesOf = (text: string): string[] =>
  ['$1', '$2'].map((side) => text.replaceAll('\r\n', '\n').replace(CONFLICT, side))

const parse = (text: string): Snapshot | undefined => {
  try {
    const value = JSON.parse(text)
    return faultOf(value) ? undefined : value
  } catch {
    return undefined
  }
}

const git = (folder: string, ...args: string[]): string =>
  spawnSync('git', args, { cwd: folder, encoding: 'utf8', maxBuffer: 2 ** 30 }).stdout ?? ''

/** The sides that git still knows, where the developer has settled a conflict by taking one. */
const sidesInGit = (folder: string): string[] =>
  ['--unmerged', '--resolve-undo']
    .flatMap((flag) => git(folder, 'ls-files', flag, '--', `*${SUFFIX}`).split('\n'))
    .flatMap((line) => /^\d+ (\w+) [23]\t/.exec(line)?.[1] ?? [])
    .map((blob) => git(folder, 'cat-file', 'blob', blob))

const stepNames = ({ steps, nested = {} }: Pick<Snapshot, 'steps' | 'nested'>): string[] => [
  ...steps.map(([name]) => name),
  ...Object.entries(nested).flatMap(([part, own]) =>
    stepNames(own).map((name) => `${part}/${name}`),
  ),
]

const freeName = (taken: (name: string) => boolean, { version }: Snapshot): string => {
  let revision = 2
  while (taken(`v${version}-${revision}${SUFFIX}`)) revision++
  return `v${version}-${revision}${SUFFIX}`
}

/** The texts that put a store's folder right, by the names of their files. Nothing is written. */
export const resolveConflicts = (folder: string, { found }: Declared): Map<string, string> => {
  const resolved = new Map<string, string>()
  const entries = existsSync(folder) ? readdirSync(folder, { withFileTypes: true }) : []
  const names = entries.flatMap((entry) => (entry.isDirectory() ? [] : entry.name)).sort()
  const read = (name: string) => readFileSync(join(folder, name), 'utf8')
  const kept: Snapshot[] = []
  const homeless: string[] = []
  for (const name of names.filter((one) => one.endsWith(SUFFIX))) {
    const text = read(name)
    const [ours = '', theirs] = hasConflict(text) ? sidesOf(text) : [text]
    const snapshot = parse(ours)
    // What is damaged in another way is left for the check to report.
    if (!snapshot || (theirs !== undefined && !parse(theirs))) continue
    kept.push(snapshot)
    if (theirs === undefined) continue
    resolved.set(name, ours)
    homeless.push(theirs)
  }
  const outline = found?.migrations?.outline
  const chain = outline ? stepNames(outline) : []
  // A side whose step has been left out of the chain was given up on purpose.
  const isWanted = (text: string) =>
    stepNames(parse(text) ?? { steps: [] }).every((name) => chain.includes(name))
  for (const text of [...homeless, ...(names.length ? sidesInGit(folder).filter(isWanted) : [])]) {
    const snapshot = parse(text)
    if (!snapshot || kept.some((one) => same(one, snapshot))) continue
    kept.push(snapshot)
    resolved.set(
      freeName((name) => names.includes(name) || resolved.has(name), snapshot),
      text,
    )
  }
  for (const name of names.filter((one) => one.endsWith('.d.ts') && hasConflict(read(one)))) {
    const own = kept.filter(({ version }) => name === `v${version}.d.ts`)
    // The version is now that of the branch whose step comes first.
    const isFirst = ({ steps }: Snapshot) => same(steps, outline?.steps.slice(0, steps.length))
    const snapshot = own.filter(isFirst).at(-1) ?? own.at(-1)
    if (snapshot)
      resolved.set(name, typeFileText(snapshot.version, recordedType(snapshot) ?? snapshot.shape))
  }
  return resolved
}
