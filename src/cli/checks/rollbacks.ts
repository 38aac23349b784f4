import { show, throughJson } from '../../analysis/encoding'
import type { Harm } from '../../analysis/harms'
import type { Release } from '../../analysis/release'
import { isRefusal, mismatches } from '../../analysis/shapes/mismatches'
import { describe, type Shape } from '../../analysis/shapes/shape'
import { currentSource, obstacleOf, type Source } from '../../analysis/sources'
import type { Visit } from '../../analysis/trace'
import type { PendingStep } from '../../migrations/chain'
import { survey } from '../../migrations/survey'

const refusalOf = (shape: Shape, state: unknown) =>
  mismatches(shape, state).find(
    // The defaults cannot show that a field may be `null`.
    (found) => isRefusal(found) && !(found.inferred && found.value === null),
  )

/** Whether the release that recorded `shape` would take a state that has had a `compatible` step. */
const compatibilityHarms = (
  { name: step, version }: PendingStep,
  { shape = {}, record }: Source,
  state: unknown,
): Harm[] => {
  // A Date reaches that release as a string, unless the app has a serializer.
  const found = refusalOf(shape, state) && refusalOf(shape, throughJson(state) ?? state)
  if (!found) return []
  const path = found.path.join('.')
  const objection = {
    missing: `needs ${path}, which is gone`,
    unknown: `refuses the unknown field ${path}`,
    refused: `takes ${describe(found.shape)} at ${path}, and would get ${show(found.value)}`,
  }[found.kind]
  return [
    {
      code: 'step-incompatible',
      step,
      path,
      message: `Step "${step}" (version ${version}) is marked compatible, but version ${record.version} ${objection}.`,
      fix: 'Take `compatible` off the step, or leave the old field as it is and add a new one.',
    },
  ]
}

/** The same for each step of a run. An older release loads nothing beyond a step with no mark. */
export const visitHarms = (source: Source, visits: Visit[]): Harm[] => {
  for (const { step, after } of source.shape ? visits : []) {
    if (!step.compatible) break
    const harms = compatibilityHarms(step, source, after)
    if (harms.length) return harms
  }
  return []
}

/**
 * After a rollback, the last recorded release also meets whatever this one has stored since its
 * steps ran, such as a new choice of an enum.
 */
export const rollbackHarms = async (release: Release, last: Source): Promise<Harm[]> => {
  if (obstacleOf(release, last)) return []
  const { pending } = survey(release.migrations['~engine'].chain, last.record)
  const step = pending.at(-1)
  if (!step || !pending.every(({ compatible }) => compatible)) return []
  const states = await currentSource(release).states({})
  return states.flatMap((state) => compatibilityHarms(step, last, state))
}
