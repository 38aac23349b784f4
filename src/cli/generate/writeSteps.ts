// Puts the planned steps into the workspace.
import { same } from '../../common/data'
import { partsOf } from '../../migrations/chain'
import { addStep, moveNest, removeNest } from '../editing/addStep'
import { siteOf } from '../editing/chainSite'
import { idOfNode } from '../editing/references'
import { startChain } from '../editing/startChain'
import type { NewStep } from '../editing/stepCode'
import type { StoreCall } from '../editing/storeCalls'
import type { Workspace } from '../editing/workspace'
import { endOf, outlineOf } from '../source/outline'
import { placeOf } from '../source/syntax'
import { property } from '../source/values'
import { type HandEdit, handEdit } from './byHand'
import type { Change } from './change'
import { type Part, splitIntoParts } from './parts'
import { stepNamer } from './stepNames'
import { stepTypes } from './stepTypes'
import type { Task } from './task'

/** A task, with the changes that its answers lead to. */
export interface Planned extends Task {
  changes: Change[]
}

/** What was done for one store. */
export interface Written {
  task: Planned
  /** The names of its new steps. */
  steps: string[]
  byHand: HandEdit[]
}

/** What the steps of all stores share. */
export interface Context {
  workspace: Workspace
  calls: StoreCall[]
  /** The config's file, as the user would type it. */
  config?: string
  /** The `--name` flag. */
  name?: string
}

const partsFor = ({ target, gap, changes }: Planned): Part[] => {
  const site = target.kind === 'chain' ? target.site : undefined
  const whole = { site, keys: [], stored: gap.stored, today: gap.today, changes }
  return site ? splitIntoParts(whole) : [{ ...whole, moved: [] }]
}

const versionsOf = ({ check, version }: Task, { keys, site }: Part) => {
  const { host, hasMigrate } = check.current
  if (!keys.length)
    return { stored: version, chain: host && !hasMigrate ? Math.max(version, 0) : version }
  const loaded = partsOf(check.release.migrations['~engine'].chain).find((one) =>
    same(one.keys, keys),
  )
  const own = outlineOf(site?.chain)?.version ?? loaded?.chain.version ?? 0
  return { stored: own, chain: own }
}

const anchorOf = ({ site }: Pick<Part, 'site'>) => site && idOfNode(site.anchor)

/** Why a part's step cannot be written into its chain, if it cannot. */
const obstacleTo = (task: Planned, part: Part, all: Planned[], { calls }: Context) => {
  const { target } = task
  if (target.kind !== 'chain') return target.kind === 'by hand' ? target.reason : undefined
  if (!part.site) return `the chain of ${part.keys.join('.')} is put together at run time`
  const isHere = (other: Pick<Part, 'site'>) => anchorOf(other) === anchorOf(part)
  const wishes = all.flatMap(partsFor).filter(isHere)
  const stores = calls.filter(({ options }) =>
    isHere({ site: siteOf(property(options, 'migrations')) }),
  )
  const keys = new Set(stores.map(({ found }) => found.key))
  const isAgreed =
    wishes.length >= keys.size && wishes.every(({ changes }) => same(changes, part.changes))
  return isAgreed ? undefined : 'other stores share its chain, and do not need the same step'
}

const writePart = (task: Planned, part: Part, step: NewStep, workspace: Workspace): void => {
  const { target, version, gap } = task
  if (target.kind === 'new chain') {
    const chain = { step, version, noDefaults: gap.noDefaults }
    startChain(workspace, target.store, target.options, chain, target.entry)
  } else if (target.kind === 'chain' && part.site) {
    const editOf = (node: Parameters<typeof placeOf>[0]) =>
      workspace.edit(node.getSourceFile(), target.store)
    const type = endOf(target.store.project, part.site.chain)?.type
    addStep(editOf(part.site.anchor), part.site, step, { type, stored: part.stored })
    for (const { nest, to } of part.moved) {
      if (to) moveNest(editOf(nest.call.node), nest, to)
      else removeNest(editOf(nest.call.node), nest)
    }
  }
}

/** Writes each store's step, or gives the code where that is not safe. */
export const writeSteps = (all: Planned[], context: Context): Written[] => {
  // A chain that several stores share gets its step once.
  const done = new Set<string | undefined>()
  return all.map((task) => {
    const { check, target } = task
    const { nameFor, given } = stepNamer(check, context.name)
    const parts = partsFor(task)
    const stepOf =
      (part: Part) =>
      (workspace: Workspace): NewStep => {
        const types = stepTypes(workspace, check.folder.path, part, versionsOf(task, part))
        return { changes: part.changes, types, nameFor }
      }
    const [reason] = parts.flatMap((part) => obstacleTo(task, part, all, context) ?? [])
    if (reason) {
      const own = target.store?.found.place ?? `${context.config}`
      const placeFor = ({ site }: Part) => (site ? placeOf(site.anchor) : own)
      const byHand = parts.map((part) =>
        handEdit(task, { place: placeFor(part), reason }, stepOf(part)),
      )
      return { task, steps: [], byHand }
    }
    for (const part of parts) {
      if (part.site && done.has(anchorOf(part))) continue
      done.add(anchorOf(part))
      writePart(task, part, stepOf(part)(context.workspace), context.workspace)
    }
    return { task, steps: given, byHand: [] }
  })
}
