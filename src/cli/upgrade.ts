import { realpathSync } from 'node:fs'
import writeFileAtomic from 'write-file-atomic'
import { needsSerializer, show } from '../analysis/encoding'
import { messageOf } from '../analysis/parts'
import { diffsOf, type StepDiff, type Store, trace } from '../analysis/trace'
import type { Problem } from '../common/errors'
import { type Config, loadConfig } from './config'
import { count, harmlessJson, listed, printJson, tell } from './output'
import { type Hints, readRecord, toHostRecord } from './recordFile'
import { type ExitCode, FINDING, MISUSE, reasonOf, Stop } from './stop'

export interface UpgradeFlags extends Hints {
  config?: string
  json?: boolean
  store?: string
  explain?: boolean
  out?: string
}

const choose = ({ stores }: Config, name?: string): Store => {
  const names = [...stores.keys()]
  const store = stores.get(name ?? (names.length === 1 ? (names[0] as string) : ''))
  if (store) return store
  const fault = name === undefined ? 'The config has several stores' : `There is no store "${name}"`
  throw new Stop(MISUSE, 'usage', `${fault}. Pass --store with one of: ${names.join(', ')}.`)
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

export const upgradeCommand = async (file: string, flags: UpgradeFlags): Promise<ExitCode> => {
  const store = choose(await loadConfig(flags.config), flags.store)
  const name = file === '-' ? 'Standard input' : file
  const input = await readRecord(
    file,
    name,
    flags,
    'Say which with --format, and its version with --from.',
  )
  const stored = input.record.version === -1 ? undefined : input.record.version
  if (stored !== undefined && (flags.from ?? stored) !== stored) {
    throw new Stop(MISUSE, 'usage', `${name} says that it has version ${stored}. Leave out --from.`)
  }
  const from = flags.from ?? stored
  const record = { ...input.record, version: from }
  const traced = await trace(store, record, !!flags.explain)
  const { result } = traced
  const diffs = diffsOf(traced)
  if (from === undefined)
    tell(`${name} has no version, so it counts as the oldest. To name one, pass --from.`)
  if (!flags.json || !result.ok) explain(diffs)
  if (traced.refusal) tell(traced.refusal.message, 'yellow')
  if (!result.ok) throw refusal(name, result.error)

  const { version, steps, repaired, dropped } = result
  if (needsSerializer(result.state)) {
    const message = `${name} upgrades to a state with a Map, Set or bigint, which JSON would lose. Use upgrade() with your own serializer.`
    throw new Stop(FINDING, 'write-failed', message)
  }
  const upgraded = toHostRecord(input, result)
  if (repaired.length)
    tell(`Repaired, with a default or by removal: ${listed(repaired, 20)}`, 'yellow')
  if (dropped.length) tell(`Dropped by the schema: ${listed(dropped, 20)}`, 'yellow')
  if (flags.out !== undefined) {
    if (repaired.length + dropped.length && isSameFile(file, flags.out)) {
      const message = `${name} is the only copy of those values, and was left as it is. Pass another file to --out.`
      throw new Stop(FINDING, 'write-failed', message)
    }
    await writeFileAtomic(flags.out, `${harmlessJson(JSON.stringify(upgraded))}\n`).catch(
      (thrown) => {
        throw new Stop(MISUSE, 'file', `${flags.out} could not be written: ${reasonOf(thrown)}.`)
      },
    )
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
