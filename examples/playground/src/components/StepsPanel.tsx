import type { Difference, Explanation } from 'carryover/testing'
import { formatJson } from '../formatJson'
import { Panel } from './Panel'

export function StepsPanel({ explanation }: { explanation?: Explanation }) {
  const diffs = explanation?.diffs ?? []
  const error = explanation?.ok === false ? explanation.error : undefined
  if (!diffs.length && !error?.step) return null
  return (
    <Panel title="Steps">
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
        {error?.step && (
          <li>
            <h3>
              {error.step} <span>threw; nothing was saved</span>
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
