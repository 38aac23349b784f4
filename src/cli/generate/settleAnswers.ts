// Gets each store's answers: from the flags, and then from the terminal.
import { type Answer, wrongAnswer } from './answers'
import { type Plan, planStep } from './plan'
import { ask } from './prompts'
import type { Question } from './questions'
import type { Task } from './task'

/** A question that no flag has answered. */
export interface OpenQuestion extends Question {
  store: string
}

/** With several stores, an answer is for those that can use it. */
const unusedIn = (plans: Plan[], answers: Answer[]): Answer[] =>
  answers.filter((answer) => plans.every(({ unused }) => unused.has(answer)))

const refuse = (plans: Plan[], answer: Answer): never => {
  const reasons = plans.flatMap(({ unused }) => unused.get(answer) ?? [])
  // Each store that it is not meant for says that it does not know the path.
  const reason = reasons.find((one) => !/^no stored field|has no field/.test(one)) ?? reasons[0]
  const fallback = plans.length
    ? 'no choice of that name has left a union there'
    : 'no store has a change that needs an answer'
  throw wrongAnswer(answer, reason ?? fallback)
}

/** An answer about a place may make sense only once it is known what was renamed to that place. */
const mayWait = (plans: Plan[], { flag, text }: Answer): boolean =>
  plans.some(({ questions }) =>
    questions
      .flatMap(({ options }) => options)
      .filter(({ answer }) => answer.flag === 'rename')
      .some(({ answer }) => {
        const target = answer.text.slice(answer.text.indexOf('=') + 1)
        return text.startsWith(`${target}.`) || (flag === 'map' && text.startsWith(`${target}:`))
      }),
  )

const checkUse = (plans: Plan[], answers: Answer[]): void => {
  const wrong = unusedIn(plans, answers).find((answer) => !mayWait(plans, answer))
  if (wrong) refuse(plans, wrong)
}

const askAll = async (task: Task, given: Answer[]): Promise<Plan> => {
  const answers = [...given]
  for (;;) {
    const plan = planStep(task.gap, answers)
    const last = answers.at(-1)
    if (last && !given.includes(last) && plan.unused.has(last)) refuse([plan], last)
    const [question] = plan.questions
    if (!question) return plan
    answers.push(await ask(task.name, question))
  }
}

/** Each task's plan. One that has questions left had no terminal to ask them in. */
export const settleAnswers = async (
  tasks: Task[],
  answers: Answer[],
  canAsk: boolean,
): Promise<Plan[]> => {
  const plans = tasks.map(({ gap }) => planStep(gap, answers))
  checkUse(plans, answers)
  if (!canAsk) return plans
  for (const [i, task] of tasks.entries()) {
    if (plans[i]?.questions.length) plans[i] = await askAll(task, answers)
  }
  checkUse(plans, answers)
  return plans
}
