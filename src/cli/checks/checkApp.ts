// What every command that judges a release begins with: each store, checked.
import { withCommand } from '../generate/resolvable'
import { tell } from '../io/output'
import { MISUSE, Stop } from '../io/stop'
import { loadStore } from '../loading/currentStore'
import { hasReadEnvironment } from '../loading/environment'
import { withFixedChance } from '../loading/fakeClock'
import type { SecondLoad } from '../loading/secondLoad'
import { type Baseline, folderAgainst, orphansAgainst, readBaseline } from '../snapshots/baseline'
import {
  emptyFolder,
  type Folder,
  orphansOf,
  readFolder,
  type Unwritten,
  withFormerNames,
} from '../snapshots/folder'
import { withOldType } from '../snapshots/typeFiles'
import type { Unread } from '../source/findStores'
import { type App, type AppFlags, readApp, unreadText } from '../source/readApp'
import { checkStore, type StoreCheck } from './checkStore'
import type { Finding } from './findings'
import { findOrphans, type Orphan } from './keys'
import { unreadable } from './notRun'

export interface StoreFlags extends AppFlags {
  /** The stores to check, where that is not all. */
  only?: string[]
  /** Snapshots to read in place of those on disk, or beside them. */
  unwritten?: Unwritten
}

export interface CheckFlags extends StoreFlags {
  json?: boolean
  /** A git ref to compare with, in place of the snapshots. */
  against?: string
  /** The ids of findings that are meant. `checkApp` leaves them to its caller. */
  accept?: string[]
}

export interface AppCheck {
  app: App
  checks: StoreCheck[]
  orphans: Orphan[]
  /** The stores that could not be checked. */
  unread: Unread[]
  /** Whether one of those was judged all the same, by its snapshot. */
  hasJudged?: boolean
  /** With `--against`: the stores at that commit. A later `checkApp` can be given it. */
  baseline?: Baseline
}

/** With `--against`, a store that has no past is new, unless it could not be read then. */
const withPastKnown = (check: StoreCheck, baseline?: Baseline): StoreCheck => {
  if (!baseline || check.folder.recorded.length) return check
  const { name } = check.current
  const unread = baseline.unread.find(({ store = name }) => store === name)
  if (!unread) return { ...check, isNew: true, unexamined: [] }
  const note = `What it stored at ${baseline.ref}. There, the store at ${unread.place} could not be read: ${unread.message}.`
  return { ...check, unexamined: [note] }
}

const storesNamed = ({ stores, unread }: App, only?: string[]) => {
  const names = stores.map(({ name }) => name)
  const unknown = only?.find((name) => !names.includes(name))
  if (unknown === undefined) return stores.filter(({ name }) => only?.includes(name) ?? true)
  const known = `The stores are: ${names.join(', ')}.`
  const message = [`There is no store "${unknown}".`, known, ...unread.map(unreadText)].join(' ')
  throw new Stop(MISUSE, 'usage', message)
}

/** Checks each store that the app has today, and prints nothing. */
export const checkStores = async (
  flags: StoreFlags,
  secondLoad?: SecondLoad,
  pending?: Baseline | Promise<Baseline>,
): Promise<AppCheck> => {
  // A step that formats a date must give the same text on a laptop and in CI.
  process.env.TZ = 'UTC'
  const [declared, baseline] = await Promise.all([withFixedChance(() => readApp(flags)), pending])
  const app = await withFormerNames(declared)
  const { config, configFailure } = app
  const checked: AppCheck = { app, checks: [], orphans: [], unread: [...app.unread], baseline }
  for (const store of storesNamed(app, flags.only)) {
    const own = await readFolder(app, store, flags.unwritten)
    const folder = baseline ? folderAgainst(baseline, store, own) : own
    const current = await withFixedChance(() => loadStore(store, folder))
    if ('fault' in current) {
      const place = `${store.found?.place}`
      checked.unread.push({ store: store.name, place, message: current.fault })
      const orphan = unreadable(store, folder, current.fault)
      if (orphan) checked.orphans.push(orphan)
      checked.hasJudged ||= !!folder.recorded[0]?.snapshot.facts
      continue
    }
    if (configFailure) current.unexamined.unshift('What the config adds, as it did not load.')
    const mayLeak = config && store.entry && hasReadEnvironment()
    const marks = mayLeak ? await secondLoad?.defaults({ config, name: store.name }) : undefined
    const check = withPastKnown(await checkStore(current, folder, marks), baseline)
    checked.checks.push({
      ...check,
      findings: withCommand(check, withOldType(check), flags, baseline?.ref),
    })
  }
  return checked
}

const unclaimedFolders = async ({ app, baseline }: AppCheck): Promise<Folder[]> => {
  const onDisk = await orphansOf(app)
  const folderOf = (name: string) => {
    const empty = emptyFolder(app, name)
    return onDisk.find(({ path }) => path === empty.path) ?? empty
  }
  return baseline ? orphansAgainst(baseline, app, folderOf) : onDisk
}

/** The stores that only a config showed, where that no longer loads. */
const onlyInConfig = ({ configFailure }: App, unclaimed: Folder[]): Orphan[] =>
  unclaimed.flatMap((folder) => {
    const reason = !folder.recorded[0]?.snapshot.key && configFailure?.message
    return (reason && unreadable({ name: folder.store }, folder, reason)) || []
  })

/**
 * Checks the app, and tells of what could not be checked.
 *
 * @param secondLoad Shows which of a config's defaults come from the environment.
 * @param known The baseline of an earlier call with the same `--against`, which saves reading it.
 */
export const checkApp = async (
  flags: CheckFlags,
  secondLoad?: SecondLoad,
  known?: Baseline,
): Promise<AppCheck> => {
  const { against } = flags
  const pending = against === undefined ? undefined : (known ?? readBaseline(against, flags))
  const checked = await checkStores(flags, secondLoad, pending)
  const { app, checks, unread, baseline } = checked
  if (app.configFailure) {
    tell(`${app.configFailure.message} The types are read without it.`, 'yellow')
  }
  if (!checks.length && !checked.hasJudged && unread.length) {
    const message = `Nothing could be checked. ${unread.map(unreadText).join(' ')}`
    throw new Stop(MISUSE, 'config', message)
  }
  for (const one of unread) tell(unreadText(one), 'yellow')
  if (baseline && !baseline.stores.length && !baseline.unread.length) {
    tell(`This folder had no store at ${against}, so there is nothing to compare.`, 'yellow')
  }
  const unclaimed = flags.only ? [] : await unclaimedFolders(checked)
  const gone = findOrphans(app, checks, unclaimed)
  return { ...checked, orphans: [...gone, ...onlyInConfig(app, unclaimed), ...checked.orphans] }
}

/** All findings, one for each path. */
export const findingsIn = ({ orphans, checks }: AppCheck): Finding[] => [
  ...orphans.map(({ finding }) => finding),
  ...checks.flatMap(({ findings }) => findings),
]
