import type { Difference, Explanation } from 'carryover/testing'
import { formatJson } from '../formatJson'
import { Panel } from './Panel'

export function StepsPanel({ explanation }: { explanation?: Explanation }) {
  const diffs = explanation?.diffs ?? []
  const problem = explanation?.ok === false ? explanation.error : undefined
  // The problem of a rollback names a step too, but that step has not run.
  const error = problem?.code === 'step-failed' ? problem : undefined
  if (!diffs.length && !error) return null
  return (
    <Panel title="Steps" aside={<span className="quiet">as they ran on the stored data</span>}>
      <ol className="steps">
        {diffs.map(({ step, version, diff }) => (
          <li key={step}>
            <h3>
              {step} <span>version {version}</span>
            </h3>
            <div className="diff">
              {diff.map((difference) => (
                <Lines key={difference.path.join('.')} {...difference} />
              ))}
            </div>
          </li>
        ))}
        {error && (
          <li>
            <h3>
              {error.step} <span>threw; the stored data is untouched</span>
            </h3>
            <p className="problem">{String(error.cause)}</p>
          </li>
        )}
      </ol>
    </Panel>
  )
}

function Lines({ path, before, after }: Difference) {
  const line = (value: unknown) => formatJson(value, `${path.join('.')}: `)
  return (
    <>
      {before !== undefined && <del>{line(before)}</del>}
      {after !== undefined && <ins>{line(after)}</ins>}
    </>
  )
}
