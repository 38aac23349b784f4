// The only code that looks behind a draft. A minified immer has other names there, and each
// function then does without.
import { current } from 'immer'
import { isBranch } from '../common/data'
import { failChange } from '../common/errors'

interface DraftState {
  base_?: object
  copy_?: object
  modified_?: boolean
  finalized_?: boolean
  scope_?: unknown
  /** The minified builds of immer 7 to 11 have one of these two names for `base_`. */
  t?: object
  u?: object
}

const STATE = /* @__PURE__ */ Symbol.for('immer-state')

const stateOf = (value: object) =>
  (value as Record<symbol, unknown>)[STATE] as DraftState | undefined

/**
 * What a draft holds now, or the value itself if it is none. The parts may be drafts still, which
 * spares the copy of each that `current` makes.
 */
export const contentOf = (value: object): object => {
  const state = stateOf(value)
  if (!state) return value
  if (!state.base_ || value instanceof Map || value instanceof Set) return current(value)
  return state.modified_ ? (state.copy_ as object) : state.base_
}

/** The copy that immer has made for a changed object or list, for the first caller to keep. */
export const takeCopy = (value: object): object | undefined => {
  const state = stateOf(value)
  if (!state?.modified_ || state.finalized_ || !isBranch(state.copy_)) return
  state.finalized_ = true
  return state.copy_
}

const refuse = (): never => failChange('other-immer')

/** Stands for an original, and fails at any use. A getter on each draft would triple a recipe's time. */
let unusable: object | undefined

const guard = (state: DraftState): DraftState => {
  state.t = unusable
  state.u = unusable
  return state
}

/**
 * Every immer takes any other's draft for its own. One that looks for the original under another
 * name finds `undefined`, so its `original` and `current` would lose a field in silence. This makes
 * their result fail the step, for the draft and for each that is made from it.
 */
const guardDrafts = (draft: object): void => {
  const root = stateOf(draft)
  const states = (root?.scope_ as { drafts_?: DraftState[] })?.drafts_
  if (!root || !states) return
  // Its handler has `refuse` for every trap.
  unusable ??= new Proxy({}, new Proxy({}, { get: () => refuse }))
  guard(root)
  states.push = (state) => Array.prototype.push.call(states, guard(state))
}

/** Such a recipe fails on any record, and so in development, in a test and in `carryover check`. */
export function refuseOtherImmers(draft: object): void {
  try {
    if (process.env.NODE_ENV !== 'production') guardDrafts(draft)
  } catch {
    // A page with no bundler has no `process`.
  }
}
