// A store that needs a step: what the step must bridge, and where it can be written.
import { createRequire } from 'node:module'
import { keysOf } from '../../common/paths'
import type { StoreCheck } from '../checks/checkStore'
import type { Finding } from '../checks/findings'
import { type ChainSite, siteOf } from '../editing/chainSite'
import { defaultsOf } from '../editing/defaults'
import { type HostOptions, hostOptionsOf } from '../editing/hostOptions'
import type { StoreCall } from '../editing/storeCalls'
import { MISUSE, Stop } from '../io/stop'
import { property } from '../source/values'
import type { Gap } from './draft'
import { gapOf } from './gap'
import { noDefaultsFor } from './noDefaults'

/** Where a store's step goes. */
export type Target =
  | { kind: 'chain'; store: StoreCall; site: ChainSite }
  | { kind: 'new chain'; store: StoreCall; options: HostOptions; entry: string }
  /** The developer must put the code in. */
  | { kind: 'by hand'; store?: StoreCall; reason: string }

/** A store that needs a step. */
export interface Task {
  name: string
  check: StoreCheck
  gap: Gap
  target: Target
  /** The version that the new step starts from. */
  version: number
}

const entryFor = ({ found, call, callee }: StoreCall): string => {
  const host = found.host === 'zustand' ? 'zustand' : 'redux'
  const file = call.node.getSourceFile()
  const isFull = callee.from === 'carryover' && !file.text.includes(`carryover/${host}/lite`)
  const entry = `carryover/${host}${isFull ? '' : '/lite'}`
  try {
    createRequire(file.fileName).resolve(entry)
    return entry
  } catch {
    const message = `"${found.name}" needs a chain of steps, and so ${entry}, which is not installed. Run npm install carryover@latest, and then this command again. Nothing was written.`
    throw new Stop(MISUSE, 'config', message)
  }
}

const targetOf = ({ current }: StoreCheck, calls: StoreCall[]): Target => {
  const { found, entry, host } = current
  const store = calls.find((one) => one.found.key === found?.key && one.found.place === found.place)
  if (!store) return { kind: 'by hand', reason: 'only the config names the store' }
  if (store.found.migrations) {
    const site = siteOf(property(store.options, 'migrations'))
    return site
      ? { kind: 'chain', store, site }
      : { kind: 'by hand', store, reason: 'its chain is put together at run time' }
  }
  if (entry) {
    const reason = `the config gives it ${host ? 'a version' : 'a chain'} that its source does not show`
    return { kind: 'by hand', store, reason }
  }
  const options = hostOptionsOf(store, calls)
  return typeof options === 'string'
    ? { kind: 'by hand', store, reason: options }
    : { kind: 'new chain', store, options, entry: entryFor(store) }
}

/** A `version` that was raised with no `migrate` only makes Zustand drop the released records. */
const versionOf = ({ current, release, folder }: StoreCheck): number => {
  const { version } = release.migrations
  const recorded = folder.recorded[0]?.snapshot.version ?? version
  return current.host === 'zustand' && !current.hasMigrate ? Math.min(recorded, version) : version
}

/**
 * Reads all that a store's step depends on, apart from the answers.
 *
 * @param findings Those that the step is to resolve.
 */
export const taskFor = async (
  check: StoreCheck,
  findings: Finding[],
  calls: StoreCall[],
): Promise<Task> => {
  const { name, host, store: given } = check.current
  const target = targetOf(check, calls)
  const gap = await gapOf(check, findings)
  const { store } = target
  const noDefaults =
    host && store
      ? noDefaultsFor(gap.today, store.found.fillDepth, defaultsOf(store.call, store.callee.name))
      : (given.noDefaults ?? []).map(keysOf)
  const task = { name, check, target, gap: { ...gap, noDefaults }, version: versionOf(check) }
  // No path of `noDefaults` stands for the whole state.
  if (!host || noDefaults.every((path) => path.length)) return task
  const reason =
    'its reconciler fills in no defaults, and a chain would fill in its optional fields'
  return { ...task, gap: { ...gap, noDefaults: [] }, target: { kind: 'by hand', store, reason } }
}
