// Each recorded version's type as TypeScript, for the chain to start from.
import { existsSync, readFileSync } from 'node:fs'
import { dirname, join, relative } from 'node:path'
import { type Shape, shapeAt } from '../../analysis/shapes/shape'
import { typeText } from '../../analysis/shapes/typeText'
import { recordedType, type Snapshot } from '../../analysis/snapshot'
import { same } from '../../common/data'
import type { StoreCheck } from '../checks/checkStore'
import type { Finding } from '../checks/findings'

/** `V3`, `V1_5`, and `Unversioned` for redux-persist's -1. */
export const typeName = (version: number): string =>
  version < 0 ? 'Unversioned' : `V${`${version}`.replace(/\W/g, '_')}`

// A declaration file may be imported from outside a project's `include` and `rootDir`.
const fileOf = (folder: string, version: number) => join(folder, `v${version}.d.ts`)

/** The text of a file that exports a version's type. */
export const typeFileText = (
  version: number,
  type: Shape,
  name = typeName(version),
): string => `/* eslint-disable */
// biome-ignore-all lint: generated
// Written by carryover snapshot: what version ${version} stores.

export type ${name} = ${typeText(type)}
`

const textOf = (snapshot: Snapshot): string =>
  typeFileText(snapshot.version, recordedType(snapshot) ?? snapshot.shape)

/**
 * The type files to write, with their text: those that are missing, and that of a new snapshot.
 *
 * @param snapshots The newest comes first.
 */
export const typeFiles = (folder: string, snapshots: Snapshot[], added?: Snapshot) => {
  const files = new Map<string, string>()
  for (const snapshot of [...(added ? [added] : []), ...snapshots]) {
    const [file, text] = [fileOf(folder, snapshot.version), textOf(snapshot)]
    const isDue = !existsSync(file) || (snapshot === added && readFileSync(file, 'utf8') !== text)
    if (isDue && !files.has(file)) files.set(file, text)
  }
  return files
}

/**
 * A chain that is typed with the store's state no longer has the old field, so a step that names it
 * would not compile. The first step that is printed then starts from the recorded type.
 */
export const withOldType = ({ findings, folder, current, release }: StoreCheck): Finding[] => {
  const end = current.found?.migrations?.end
  const { version } = release.migrations
  const last = folder.recorded.find(({ snapshot }) => snapshot.version === version)?.snapshot
  const file = fileOf(folder.path, version)
  if (!end || !last || folder.onDisk || !existsSync(file)) return findings
  const steps = findings.filter(({ addStep }) => addStep)
  const differs = ({ path = '' }: Finding) =>
    !same(
      ...([end.type, recordedType(last) ?? last.shape].map((shape) =>
        typeText(shapeAt(shape, path.split('.')) ?? { enum: [] }),
      ) as [string, string]),
    )
  if (!steps.some(differs)) return findings
  const path = relative(dirname(end.file), file)
    .replaceAll('\\', '/')
    .replace(/\.d\.ts$/, '.js')
  const module = JSON.stringify(path.startsWith('.') ? path : `./${path}`).replaceAll('"', "'")
  const cast = `replace((old) => old as unknown as import(${module}).${typeName(version)})`
  const start = /^\.step\('(?:\\.|[^'])*', /
  return findings.map((finding) =>
    finding === steps[0]
      ? { ...finding, addStep: finding.addStep?.replace(start, (found) => `${found}${cast}, `) }
      : finding,
  )
}
