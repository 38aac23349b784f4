import { fail } from '../common/errors'

/** What immer keeps behind a draft. A minified build has other names for these. */
interface DraftState {
  scope_?: { drafts_?: DraftState[] }
}

const refuse = (): never =>
  fail('step-failed', {
    message: "gave its draft to another version of immer. Use the recipe's second argument, `old`.",
  })

/** The minified builds of immer 7 to 11 call a draft's original `t` or `u`. */
const refusing = {
  get t() {
    return refuse()
  },
  get u() {
    return refuse()
  },
}

const guard = (state: DraftState): DraftState => Object.setPrototypeOf(state, refusing)

/**
 * Every immer takes any other's draft for its own. One that looks for the original under another
 * name finds `undefined`, so its `original` and `current` would lose a field in silence. This makes
 * them fail, on the draft and on each that is made from it.
 */
export const refuseOtherImmers = (draft: object): void => {
  const root = (draft as Record<symbol, DraftState>)[Symbol.for('immer-state')]
  const states = root?.scope_?.drafts_
  if (!states) return
  guard(root)
  states.push = (state) => Array.prototype.push.call(states, guard(state))
}
