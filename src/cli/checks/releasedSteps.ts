import { applyPatch, type Difference, diff } from '../../analysis/diff'
import { show } from '../../analysis/encoding'
import type { Harm } from '../../analysis/harms'
import type { StepResults } from '../../analysis/snapshot'
import { get } from '../../common/data'
import type { History } from '../../common/record'
import type { Chain, Step } from '../../migrations/chain'
import { survey, versionOf } from '../../migrations/survey'
import { PAGE_HOST } from '../loading/browser'
import { fillIn, replay, stepsOf } from '../loading/replayStep'

const nestHarms = (chain: Chain, then: History, version: number, prefix: string): Harm[] =>
  Object.entries(then.nested ?? {}).flatMap(([name, part]): Harm[] => {
    const nest = chain.nests.find((own) => own.name === name)
    if (nest) return historyHarms(nest.chain, part, `${prefix}${name}/`)
    const [first] = part.steps[0] ?? []
    const moved = chain.nests.find(
      (own) => !get(then.nested, own.name) && own.chain.steps.some((step) => step.name === first),
    )
    const step = `${prefix}${name}/${first}`
    if (moved) {
      const message = `The nested chain "${prefix}${name}" is now "${moved.name}", so its steps would run again.`
      return [
        {
          code: 'step-renamed',
          step,
          message,
          fix: `Give .nest() the option { name: '${name}' }.`,
        },
      ]
    }
    // A later step of the parent retires a part.
    if (first === undefined || version < chain.version) return []
    const message = `The nested chain "${prefix}${name}" is gone, so its records would count as newer and not load.`
    return [
      {
        code: 'step-removed',
        step,
        message,
        fix: 'Nest it again, or add a step that retires the part.',
      },
    ]
  })

const NEWER = 'Records that have had it would count as newer, and not load.'

/** What goes wrong for a record since a step has another number, if anything does. */
const effectOfNumber = (chain: Chain, then: History, step: Step): string | undefined => {
  if (step.version <= then.from) return 'Records that have not had it would skip it.'
  // The steps that are gone have findings of their own.
  const steps = then.steps.filter(([name]) => chain.steps.some((own) => own.name === name))
  const stamp = { from: then.from, steps }
  try {
    const { pending } = survey({ ...chain, nests: [] }, { version: versionOf(stamp), stamp })
    if (pending.some(({ name }) => name === step.name)) return 'It would run again.'
  } catch {
    return NEWER
  }
}

/** Recorded steps that today's chain would no longer know a record to have had. */
export const historyHarms = (chain: Chain, then: History, prefix = ''): Harm[] => {
  const harms = then.steps.flatMap(([name, version]): Harm[] => {
    const step = prefix + name
    const namesake = chain.steps.find((own) => own.name === name)
    if (chain.withdrawn.includes(name)) return []
    if (namesake?.version === version || (version <= chain.from && !namesake)) return []
    if (namesake) {
      const outcome = effectOfNumber(chain, then, namesake)
      if (!outcome) return []
      return [
        {
          code: 'step-renumbered',
          step,
          message: `Step "${step}" was recorded as version ${version}, and is now version ${namesake.version}. ${outcome}`,
          fix: `Give it { name: '${name}', version: ${version} }. A new step goes last, or takes a version between two others, such as ${version - 0.5}.`,
        },
      ]
    }
    const heir = chain.steps.find(
      (own) => own.version === version && !then.steps.some(([other]) => other === own.name),
    )
    return [
      heir
        ? {
            code: 'step-renamed',
            step,
            message: `Step "${step}" (version ${version}) is now called "${heir.name}". ${NEWER}`,
            fix: `Call it "${name}" again. If "${heir.name}" is another step, it goes after it.`,
          }
        : {
            code: 'step-removed',
            step,
            message: `Step "${step}" (version ${version}) is gone. ${NEWER}`,
            fix: `Put it back, and undo its effect in a new step, or list it in \`withdrawn\`. To retire it and all before it, set \`from: ${version}\`.`,
          },
    ]
  })
  return [...harms, ...nestHarms(chain, then, versionOf(then), prefix)]
}

/** How a step's result departs from the recorded one. */
export const changeText = (found: Difference, input: unknown, thrown?: string): string => {
  const type = get(found.before, '$varies')
  const before = type ? `a generated ${type}` : show(found.before)
  const change = `${found.path.join('.')} was ${before}, and is ${show(found.after)}`
  return `${thrown === undefined ? change : `it throws (${thrown})`}. Its input: ${show(input, 200)}`
}

/** 0.2 ran steps on a page at localhost, and its results may hold that name. */
const isChange = ({ before, after }: Difference): boolean =>
  typeof after !== 'string' || after.replaceAll(PAGE_HOST, 'localhost') !== before

/** Whether a step still does what it did. One that is gone is `historyHarms`' to report. */
export const resultHarms = async (chain: Chain, results: StepResults): Promise<Harm[]> => {
  const { step, version } = results
  for (const { given, gives } of stepsOf(chain, results) ? results.cases : []) {
    const input = applyPatch(results.input, given)
    const { output, thrown } = await replay(chain, results, input, 0)
    const found = diff(fillIn(applyPatch(input, gives), output), output).find(isChange)
    if (!found) continue
    return [
      {
        code: 'step-changed',
        step,
        message: `Step "${step}" (version ${version}) gives another result than was recorded: ${changeText(found, input, thrown)}`,
        fix: 'Records that have had this step never run it again. Put it back as it was, and make the change in a new step.',
      },
    ]
  }
  return []
}
