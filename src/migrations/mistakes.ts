import { mistake, unlessNoProcess } from '../common/errors'
import type { Chain } from './chain'

const isName = (name: unknown): boolean => typeof name === 'string'

/** Checks the step that has just been added, if one has. */
const checkLastStep = ({ steps, withdrawn }: Chain, before: Chain): void => {
  const step = steps[before.steps.length]
  if (!step) return
  const { name, version, changes } = step
  if (!isName(name) || !name || before.steps.some((earlier) => earlier.name === name)) {
    mistake(`Step "${name}" needs a name of its own. Rename the new step.`)
  }
  if (withdrawn.includes(name)) {
    mistake(`Step "${name}" is listed in \`withdrawn\`. Give the new step another name.`)
  }
  if (!(Number.isFinite(version) && version > before.version)) {
    mistake(`Step "${name}" needs a version above ${before.version}.`)
  }
  // A recipe and an edit both have `apply`.
  if (!changes.every((change) => change?.apply)) {
    mistake(`Step "${name}" takes recipes, field changes or replace().`)
  }
}

const check = (chain: Chain, before = chain): void => {
  const { from, adopted, withdrawn, nests, ensures, schemas } = chain
  if (!(Number.isFinite(from) && from >= (adopted ? -1 : 0))) {
    mistake('`from` needs a version of 0 or more.')
  }
  if (!(Array.isArray(withdrawn) && withdrawn.every(isName))) {
    mistake('`withdrawn` takes a list of step names.')
  }
  checkLastStep(chain, before)
  for (const nest of nests) {
    if (nests.some((other) => other !== nest && other.name === nest.name)) {
      mistake(`Part "${nest.name}" needs a name of its own. Nest it once.`)
    }
    if (!nest.chain) mistake('nest() takes a path and a chain.')
  }
  if (ensures.some((recipe) => typeof recipe !== 'function')) mistake('ensure() takes a recipe.')
  if (Object.values(schemas).some((each) => typeof each !== 'function' && !each?.['~standard'])) {
    mistake('validate() takes a Standard Schema or a function.')
  }
}

/**
 * Throws for a mistake in a chain's definition. Such a mistake shows at the first start, whatever is
 * stored, so a production build leaves the checks out.
 */
export function checkChain(chain: Chain, before?: Chain): void {
  try {
    if (process.env.NODE_ENV !== 'production') check(chain, before)
  } catch (thrown) {
    unlessNoProcess(thrown)
  }
}
