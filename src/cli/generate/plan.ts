import type { Answer } from './answers'
import type { Draft, Gap } from './draft'
import { planAdditions } from './planAdditions'
import { followTags, planConversions } from './planConversions'
import { askAboutGone, followMoves } from './planMoves'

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
  const tags = followTags(draft)
  followMoves(draft)
  // A union that has been renamed can be compared only now.
  tags.push(...followTags(draft))
  followMoves(draft)
  askAboutGone(draft)
  planConversions(draft)
  planAdditions(draft)
  const { changes, questions, unused } = draft
  return { changes: [...changes, ...tags], questions, unused }
}
