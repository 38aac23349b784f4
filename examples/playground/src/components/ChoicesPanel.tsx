import { namesOf } from '../choices'
import type { NotedChoice } from '../notes'
import { releases } from '../releases/releases'
import { Panel } from './Panel'

/** What the verdicts are measured against. */
export function ChoicesPanel({ choices }: { choices: NotedChoice[] }) {
  if (!choices.length) return null
  return (
    <Panel title="What the user did">
      <ul>
        {releases.map(({ id }) => {
          const made = choices.filter(({ release }) => release === id)
          if (!made.length) return null
          return (
            <li key={id}>
              <span className="quiet">In release {id}:</span> {namesOf(made)}
            </li>
          )
        })}
      </ul>
    </Panel>
  )
}
