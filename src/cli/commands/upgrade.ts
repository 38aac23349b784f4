import { realpathSync } from 'node:fs'
import writeFileAtomic from 'write-file-atomic'
import { needsSerializer, show } from '../../analysis/encoding'
import { messageOf } from '../../analysis/parts'
import { diffsOf, type StepDiff, trace } from '../../analysis/trace'
import type { Problem } from '../../common/errors'
import { count, harmlessJson, listed, printJson, tell } from '../io/output'
import { type Hints, type RecordFile, readRecord, toHostRecord } from '../io/recordFile'
import { type ExitCode, FINDING, inTime, MISUSE, reasonOf, Stop } from '../io/stop'
import { foreignFile, isForeign } from '../io/storageDump'
import { loadConfig } from '../loading/config'
import { type CurrentStore, loadStore } from '../loading/currentStore'
import { watchUnavailable } from '../loading/failures'
import { keysOf } from '../snapshots/folder'
import { type AppFlags, type Declared, locate, readApp } from '../source/readApp'

export interface UpgradeFlags extends AppFlags, Omit<Hints, 'keys'> {
  json?: boolean
  store?: string
  key?: string
  explain?: boolean
  out?: string
}

/** A store that the config names needs no types, which take a while to read. */
const storesOf = async (flags: UpgradeFlags): Promise<Declared[]> => {
  const { config } = locate(flags)
  const { entries } = (config && (await loadConfig(config).catch(() => undefined))) || {}
  const isEnough = entries?.size && (flags.store === undefined || entries.has(flags.store))
  return isEnough
    ? [...entries].map(([name, entry]) => ({ name, entry }))
    : (await readApp(flags)).stores
}

const choose = async (flags: UpgradeFlags): Promise<CurrentStore> => {
  const stores = await storesOf(flags)
  const { store: name = stores.length === 1 ? stores[0]?.name : undefined } = flags
  const store = stores.find((one) => one.name === name)
  if (!store) {
    const fault = name === undefined ? 'The app has several stores' : `There is no store "${name}"`
    const names = stores.map((one) => one.name).join(', ')
    throw new Stop(MISUSE, 'usage', `${fault}. Pass --store with one of: ${names}.`)
  }
  const current = await loadStore(store)
  if (!('fault' in current) && current.runs) return current
  const why = 'fault' in current ? current.fault : current.whyNotRun
  throw new Stop(MISUSE, 'config', `The steps of "${name}" cannot be run: ${why}.`)
}

const explain = (diffs: StepDiff[]): void => {
  for (const { step, version, diff } of diffs) {
    tell(`${step} (version ${version})`, 'bold')
    if (!diff.length) tell('  no change', 'dim')
    for (const found of diff) {
      const [path, before, after] = [
        found.path.join('.'),
        show(found.before, 200),
        show(found.after, 200),
      ]
      if (!('before' in found)) tell(`  + ${path}: ${after}`, 'green')
      else if (!('after' in found)) tell(`  - ${path}: ${before}`, 'red')
      else tell(`  ~ ${path}: ${before} -> ${after}`, 'yellow')
    }
  }
}

const refusal = (name: string, { code, message, step, path, cause }: Problem): Stop => {
  const reason = Array.isArray(cause) ? cause[0] : cause
  const why = reason === undefined ? '' : ` Cause: ${messageOf(reason)}`
  return new Stop(FINDING, code, `${name} cannot be upgraded. ${message}${why}`, { step, path })
}

const isSameFile = (a: string, b: string): boolean => {
  try {
    return realpathSync(a) === realpathSync(b)
  } catch {
    return false
  }
}

const FIXES = {
  format: 'Say which with --format, and its version with --from.',
  key: "Name the store's with --key.",
}

/** The version that the record is upgraded from. */
const versionOf = ({ record }: RecordFile, name: string, flags: UpgradeFlags) => {
  const stored = record.version === -1 ? undefined : record.version
  if (stored !== undefined && (flags.from ?? stored) !== stored) {
    throw new Stop(MISUSE, 'usage', `${name} says that it has version ${stored}. Leave out --from.`)
  }
  return flags.from ?? stored
}

/** Runs a record through a store's steps, and tells what became of it. */
const run = async (current: CurrentStore, input: RecordFile, name: string, flags: UpgradeFlags) => {
  const { store, host, hasMigrate } = current
  const from = versionOf(input, name, flags)
  if (host === 'zustand' && !hasMigrate && (from ?? Infinity) < store.migrations.version) {
    const message = `${name} cannot be upgraded. The store has no \`migrate\`, so Zustand would discard it.`
    throw new Stop(FINDING, 'too-old', message)
  }
  const lacked = watchUnavailable()
  const traced = await inTime(trace(store, { ...input.record, version: from }, !!flags.explain))
  const { result, migrated } = traced
  if (lacked()) throw new Stop(MISUSE, 'config', `The steps cannot be run: ${lacked()}.`)
  if (
    input.format === 'json' &&
    !flags.format &&
    isForeign(current, input.record.state, migrated)
  ) {
    throw foreignFile(name, current, 'If it is its state, pass --format json.')
  }
  if (from === undefined) {
    tell(`${name} has no version, so it counts as the oldest. To name one, pass --from.`)
  }
  const diffs = diffsOf(traced)
  if (!flags.json || !result.ok) explain(diffs)
  if (traced.refusal) tell(traced.refusal.message, 'yellow')
  if (!result.ok) throw refusal(name, result.error)
  if (needsSerializer(result.state)) {
    const message = `${name} upgrades to a state with a Map, Set or bigint, which JSON would lose. Use upgrade() with your own serializer.`
    throw new Stop(FINDING, 'write-failed', message)
  }
  const { repaired, dropped } = result
  if (repaired.length) {
    tell(`Repaired, with a default or by removal: ${listed(repaired, 20)}`, 'yellow')
  }
  if (dropped.length) tell(`Dropped by the schema: ${listed(dropped, 20)}`, 'yellow')
  return { from, result, diffs }
}

const write = (file: string, record: unknown): Promise<void> =>
  writeFileAtomic(file, `${harmlessJson(JSON.stringify(record))}\n`).catch((thrown) => {
    throw new Stop(MISUSE, 'file', `${file} could not be written: ${reasonOf(thrown)}.`)
  })

export const upgradeCommand = async (file: string, flags: UpgradeFlags): Promise<ExitCode> => {
  const current = await choose(flags)
  const name = file === '-' ? 'Standard input' : file
  const keys = flags.key === undefined ? keysOf(current) : [flags.key]
  const input = await readRecord(file, name, { ...flags, keys }, FIXES)
  const { from, result, diffs } = await run(current, input, name, flags)
  const { version, steps, repaired, dropped } = result
  const upgraded = toHostRecord(input, current.host ? { ...result, carryover: undefined } : result)
  if (flags.out !== undefined) {
    if (repaired.length + dropped.length && isSameFile(file, flags.out)) {
      const message = `${name} is the only copy of those values, and was left as it is. Pass another file to --out.`
      throw new Stop(FINDING, 'write-failed', message)
    }
    await write(flags.out, upgraded)
  }

  if (flags.json) {
    const details = { from, version, steps, repaired, dropped, record: upgraded }
    printJson({ ok: true, ...details, ...(flags.explain && { diffs }) })
  } else {
    if (flags.out === undefined) {
      const text = JSON.stringify(upgraded, null, process.stdout.isTTY ? 2 : 0)
      process.stdout.write(`${harmlessJson(text)}\n`)
    }
    const written = flags.out === undefined ? '' : ` Wrote ${flags.out}.`
    tell(`Version ${version}, after ${count(steps.length, 'step')}.${written}`)
  }
  return 0
}
