import { mkdir } from 'node:fs/promises'
import { join } from 'node:path'
import writeFileAtomic from 'write-file-atomic'
import { type Patch, patchBetween } from '../analysis/diff'
import { encode } from '../analysis/encoding'
import type { Release } from '../analysis/release'
import { around, cover } from '../analysis/shapes/cover'
import { SNAPSHOT_FORMAT, type Snapshot } from '../analysis/snapshot'
import { generate, storable } from '../analysis/sources'
import { type CheckFlags, describes, findingsAsJson, inspectAll, printFindings } from './check'
import type { Config } from './config'
import { freeName } from './folder'
import { formatJson } from './formatJson'
import type { Inspection } from './inspect'
import { count, harmlessJson, listed, print, printJson, shown, tell } from './output'
import { recordResults } from './recordResults'
import { type SecondLoad, secondLoadOf } from './secondLoad'
import { type ExitCode, FINDING, MISUSE, reasonOf, Stop } from './stop'

export interface SnapshotFlags extends CheckFlags {
  accept?: string[]
}

/**
 * A later check has the shape but not the schema. If the schema refuses some of what the shape
 * generates, those states would be false alarms, so the ones that it accepts are listed.
 */
const variantsOf = async ({ shape, sample, rules }: Release): Promise<Patch[] | undefined> => {
  const generated = generate(shape, sample, {})
  if ((await storable(rules, generated)).length === generated.length) return undefined
  // The fullest state reaches more, but the sample is the one state that is known to pass.
  const covering = cover(shape, sample, true)
  const [fullest] = await storable(rules, covering.slice(0, 1))
  const candidates = fullest ? covering : [sample, ...around(shape, sample, true), ...covering]
  const [base = encode(sample), ...others] = (await storable(rules, candidates)).map(encode)
  return [patchBetween(encode(sample), base), ...others.map((state) => patchBetween(base, state))]
}

/** The snapshot to add, unless the folder says all of it already. */
const draft = async (
  config: Config,
  inspection: Inspection,
  ask: SecondLoad,
): Promise<Snapshot | undefined> => {
  const { store, release, folder, sources, findings } = inspection
  const { shape, sample, history, rules } = release
  if (sample === undefined) {
    const fault = release.defaults ? 'has `defaults` that its schema refuses' : 'needs `defaults`'
    throw new Stop(MISUSE, 'config', `In ${shown(config.file)}, the store "${store}" ${fault}.`)
  }
  const accepted = findings.map(({ id, sources }) => ({ id, sources }))
  const acceptances = [
    ...accepted,
    ...folder.recorded.flatMap(({ snapshot }) => snapshot.accepted ?? []),
  ]
  // A step whose change was accepted is recorded anew.
  const known = folder.recorded.flatMap(({ name, snapshot }) =>
    (snapshot.results ?? []).filter(
      ({ step }) =>
        !acceptances.some(
          ({ id, sources }) => id === `${store}:step-changed:${step}` && sources.includes(name),
        ),
    ),
  )
  const { results, unreached } = await recordResults(release, sources, known, (questions) =>
    ask(store, questions),
  )
  const isKnown = folder.recorded.some(({ snapshot }) => describes(snapshot, release))
  if (isKnown && !results.length && !accepted.length) return undefined

  if (unreached.length) {
    tell(
      `${store}: no sample reaches ${listed(unreached)}, so an edit there would go unseen. Put an older real record in ${shown(folder.path)}, and run this again.`,
      'yellow',
    )
  }
  if (shape.inferred && rules.some(([, keys]) => !keys.length)) {
    tell(
      `${store}: the schema does not describe itself, so the shape is what the defaults show.`,
      'yellow',
    )
  }
  return {
    format: SNAPSHOT_FORMAT,
    version: release.migrations.version,
    ...history,
    accepted: accepted.length ? accepted : undefined,
    shape,
    sample: encode(sample),
    variants: await variantsOf(release),
    results: results.length ? results : undefined,
  }
}

const write = async (folder: string, name: string, snapshot: Snapshot): Promise<string> => {
  const file = join(folder, name)
  try {
    await mkdir(folder, { recursive: true })
    await writeFileAtomic(file, `${harmlessJson(formatJson(snapshot))}\n`)
  } catch (thrown) {
    throw new Stop(MISUSE, 'file', `${shown(file)} could not be written: ${reasonOf(thrown)}.`)
  }
  return shown(file)
}

/** Only ever adds a file: users may hold records of every shape that was recorded. */
export const snapshotCommand = async ({
  accept = [],
  ...flags
}: SnapshotFlags): Promise<ExitCode> => {
  const [config, inspections] = await inspectAll(flags.config)
  const all = inspections.flatMap((inspection) => inspection.findings)
  const unknown = accept.find((id) => !all.some((finding) => finding.id === id))
  if (unknown !== undefined) {
    throw new Stop(
      MISUSE,
      'usage',
      `There is no finding "${unknown}" to accept. carryover check gives each one's id.`,
    )
  }
  const findings = all.filter(({ id }) => !accept.includes(id))
  if (findings.length) {
    if (flags.json) printJson({ ok: false, stores: [], findings: findingsAsJson(findings) })
    else printFindings(findings)
    tell(`Nothing was recorded: ${count(findings.length, 'finding')} to mend or accept first.`)
    return FINDING
  }

  // All are drafted first, so that one store's fault leaves nothing written.
  const drafts: (Snapshot | undefined)[] = []
  const ask = secondLoadOf(config.file)
  for (const inspection of inspections) drafts.push(await draft(config, inspection, ask))
  const stores = []
  for (const [i, { store, release, folder }] of inspections.entries()) {
    const { version } = release.migrations
    const snapshot = drafts[i]
    const written = snapshot && (await write(folder.path, freeName(folder, version), snapshot))
    const again = folder.recorded.some((one) => one.snapshot.version === version) ? ' again' : ''
    stores.push({ store, version, written: written ?? null })
    if (flags.json) continue
    if (written) print(`${store}: recorded version ${version}${again}, in ${written}`, 'green')
    else print(`${store}: version ${version} is already recorded.`)
  }
  if (flags.json) printJson({ ok: true, stores, findings: [] })
  return 0
}
