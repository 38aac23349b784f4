import type { Answer } from './answers'
import type { Draft, Gap } from './draft'
import { planAdditions } from './planAdditions'
import { planConversions } from './planConversions'
import { planMoves } from './planMoves'

/** The changes of a step, the questions that are still open, and the answers that were of no use. */
export type Plan = Pick<Draft, 'changes' | 'questions' | 'unused'>

/** Works out the step that bridges a gap, as far as the answers go. It reads and writes nothing. */
export const planStep = (gap: Gap, answers: Answer[]): Plan => {
  const draft: Draft = {
    ...gap,
    shape: gap.stored,
    changes: [],
    questions: [],
    unused: new Map(answers.map((answer) => [answer, undefined])),
  }
  planMoves(draft)
  const moves = draft.changes.length
  planConversions(draft)
  // A member of a union that has got another tag may have fields that its new kind lacks.
  if (draft.changes.length > moves && !draft.questions.length) planMoves(draft)
  planAdditions(draft)
  const { changes, questions, unused } = draft
  return { changes, questions, unused }
}
