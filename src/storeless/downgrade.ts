import { fail, mistake, problemOf } from '../common/errors'
import { FORMAT } from '../common/record'
import type { AnyChange, PendingStep, Step } from '../migrations/chain'
import { runSteps } from '../migrations/runSteps'
import { survey } from '../migrations/survey'
import type { AnyMigrations } from '../migrations/types'
import { recordOf, runSync, type UpgradeResult, type VersionedState } from './upgrade'

const reverse = ({ name, version, changes, down }: Step): AnyChange[] =>
  down
    ? [down].flat()
    : changes
        .map(
          (change) =>
            ('undo' in change && change.undo) ||
            fail('step-failed', {
              step: name,
              message: `Step "${name}" (version ${version}) cannot be reversed. Give it a \`down\`.`,
            }),
        )
        .reverse()

/**
 * Makes a record for an older release. `add` and `rename` reverse themselves; other steps need a
 * synchronous `down`. Nested parts keep their own versions.
 */
export function downgrade(
  migrations: AnyMigrations,
  input: VersionedState,
  version: number,
): UpgradeResult<unknown> {
  if (!Number.isFinite(version)) mistake('downgrade() needs the version to go back to.')
  const { chain } = migrations['~engine']
  try {
    const record = recordOf(input)
    const { pending, history } = survey(chain, record)
    const stored = Math.max(record.version ?? 0, 0)
    if (version < chain.from) {
      fail('too-old', {
        message: `The chain starts at version ${chain.from}. Ask for a later one.`,
      })
    }
    if (version > stored) {
      fail('too-old', { message: `The record is older than version ${version}. Use upgrade().` })
    }
    const lacks = new Set(pending.filter((step) => !step.keys.length).map((step) => step.name))
    const had = history.steps.filter(([name]) => !lacks.has(name))
    const steps = had
      .filter((mark) => mark[1] > version)
      .reverse()
      .map(([name, to]): PendingStep => {
        const step = chain.steps.find((known) => known.name === name && known.version === to)
        return step ? { ...step, changes: reverse(step), keys: [], chain } : fail('newer')
      })
    const state = runSync(
      runSteps(steps, record.state),
      'had to wait. Make its `down` synchronous.',
    )
    const kept = had.filter((mark) => mark[1] <= version)
    return {
      ok: true,
      state,
      // A version in a gap is no release's: the last step before it gives the record's.
      version: Math.max(chain.from, ...kept.map((mark) => mark[1])),
      carryover: { ...record.stamp, format: FORMAT, from: chain.from, steps: kept },
      steps: steps.map((step) => step.name),
      repaired: [],
      dropped: [],
    }
  } catch (thrown) {
    return { ok: false, error: problemOf(thrown, 'corrupt') }
  }
}
