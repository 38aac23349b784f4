// Whether a released manifest entry, or a `migrate` function whose version has not changed, still
// does what it did. Such code often fills in today's defaults, and those may change.
import { applyPatch, type Difference, diff } from '../../analysis/diff'
import { valueAt } from '../../analysis/encoding'
import type { MigrateResults } from '../../analysis/facts'
import type { Harm } from '../../analysis/harms'
import { MIGRATE } from '../../analysis/standIns'
import { scrambled } from '../../analysis/substitute'
import { isBranch, isPlain, same } from '../../common/data'
import { startsWith } from '../../common/paths'
import type { CurrentStore } from '../loading/currentStore'
import { loadDefaults } from '../loading/defaults'
import { codeOf, type OldStep, replayOld } from '../loading/oldSteps'
import { ADOPTED, fillIn } from '../loading/replayStep'
import type { StoreCheck } from './checkStore'
import { changeText } from './releasedSteps'

/** Gives a test of whether a step puts a value at a place whatever the record holds. */
export const constantTest = async (step: OldStep, input: unknown, from: number) => {
  const { output } = await replayOld(step, scrambled(input), from)
  return (keys: string[], value: unknown): boolean =>
    output ? same(valueAt(output, keys), value) : valueAt(input, keys) === undefined
}

const holds = (whole: unknown, value: unknown): boolean =>
  same(whole, value) || (isBranch(whole) && Object.values(whole).some((one) => holds(one, value)))

/** Whether a text has a value's literal, as `60` or `'dark'`. */
const spellsOut = (text: string, value: unknown): boolean => {
  if (isBranch(value)) return Object.values(value).some((one) => spellsOut(text, one))
  const literal = `${value}`.replace(/[^\w\s]/g, '\\$&')
  return new RegExp(typeof value === 'string' ? `['"\`]${literal}['"\`]` : `\\b${literal}\\b`).test(
    text,
  )
}

/** Whether a difference, at a value that does not depend on the record, is one of the defaults. */
const isDefault = (step: OldStep, isEdited: boolean, defaults: unknown, found: Difference) => {
  const { path, after } = found
  if (isEdited) return same(valueAt(defaults, path), after) && !spellsOut(step.text, after)
  // The step's text is as it was, so the value comes from outside it. The initial state does not
  // show the defaults of an item.
  const isShown = path.every((_, i) => isPlain(valueAt(defaults, path.slice(0, i))))
  return !isShown || after === undefined || holds(defaults, after)
}

/** A step that is gone leaves a record as it is. */
const missing = ({ step, version }: MigrateResults): OldStep => ({
  step,
  version,
  text: '',
  run: async (state) => state,
})

const FALSY: unknown[] = ['', 0, false]

/** How a step departs from its results, in words, if it does. */
const departureOf = async (current: CurrentStore, step: OldStep, results: MigrateResults) => {
  const { from = -1, constant = [] } = results
  const isEdited = codeOf(step) !== results.code
  let defaults: Promise<unknown> | undefined
  for (const { given, gives } of results.cases) {
    const input = applyPatch(results.input, given)
    const { output, thrown } = await replayOld(step, input, from)
    const differences = diff(fillIn(applyPatch(input, gives), output), output)
    if (!differences.length) continue
    const isConstant = await constantTest(step, input, from)
    for (const found of differences) {
      const keys = found.path.map(String)
      const wasConstant = !('before' in found) || constant.some((start) => startsWith(keys, start))
      // A default that happens to be the stored value left no trace in the results.
      const isFilled = (wasConstant || !isEdited) && isConstant(keys, found.after)
      // `old.size || defaults.size` also fills in for a stored 0.
      const isFallback = !isEdited && FALSY.includes(valueAt(input, keys))
      const mayBeDefault = !!output && (isFilled || isFallback)
      defaults ??= mayBeDefault ? loadDefaults(current) : undefined
      if (!mayBeDefault || !isDefault(step, isEdited, await defaults, found)) {
        return changeText(found, input, thrown)
      }
    }
  }
}

/** In a chain, all the adopted steps have one name. */
const nameOf = ({ host }: CurrentStore, step: string): string => (host ? step : ADOPTED)

/** The recorded results that still count, each with its snapshot's name. */
export const knownOldResults = ({
  current,
  folder,
  findings,
}: Pick<StoreCheck, 'current' | 'folder' | 'findings'>): [MigrateResults, string][] => {
  const isAccepted = (step: string, file: string) =>
    [...findings, ...folder.accepted].some(
      ({ id, sources }) =>
        [step, ADOPTED].some((name) => id === `${current.name}:step-changed:${name}`) &&
        sources.includes(file),
    )
  const all = folder.recorded.flatMap(({ name, snapshot }) =>
    (snapshot.facts?.migrate ?? []).map((one): [MigrateResults, string] => [one, name]),
  )
  const isOutdone = ({ step, version, madeUp }: MigrateResults) =>
    madeUp && all.some(([one]) => one.step === step && one.version === version && !one.madeUp)
  return all.filter(([one, name]) => !isOutdone(one) && !isAccepted(one.step, name))
}

const FIX =
  'Records that have had it never run it again. Put it back as it was, raise the version, and make the change there.'

/** A function grows with each version, so its results hold only while the version stays. */
export const oldResultHarms = async (
  current: CurrentStore,
  results: MigrateResults,
): Promise<Harm[]> => {
  const { step, version } = results
  const hasManifest = current.oldSteps.some((one) => one.step !== MIGRATE)
  const own = current.oldSteps.find((one) => one.step === step && one.version === version)
  const today = own ?? (hasManifest && step !== MIGRATE ? missing(results) : undefined)
  const change = today && (await departureOf(current, today, results))
  if (!change) return []
  const what =
    step === MIGRATE
      ? `\`migrate\` gives another result than was recorded, and the version is still ${version}`
      : `The manifest's entry ${version} ${own ? 'gives another result than was recorded' : 'is gone'}`
  return [
    { code: 'step-changed', step: nameOf(current, step), message: `${what}: ${change}`, fix: FIX },
  ]
}

/** An entry that was added at a version which users have already. */
export const lateEntryHarms = (
  current: CurrentStore,
  released: number,
  entries: number[],
): Harm[] =>
  current.oldSteps
    .filter(
      ({ step, version }) => step !== MIGRATE && version <= released && !entries.includes(version),
    )
    .map(({ step, version }) => ({
      code: 'step-changed',
      step: nameOf(current, step),
      message: `The manifest's entry ${version} is new, but version ${released} was recorded without it. Those records would never have it.`,
      fix: `Give it a number above ${released}, and raise the version to that.`,
    }))
