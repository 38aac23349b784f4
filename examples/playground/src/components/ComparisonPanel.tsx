import type { Form } from '../releases/form'
import type { Host } from '../releases/startApp'
import { Panel } from './Panel'

const SETTINGS: Record<string, (form: Form) => string> = {
  Theme: ({ look }) => look.theme,
  'Text size': ({ look }) => `${look.fontSize} px`,
  'Date format': ({ locale }) => locale,
  Places: ({ places }) =>
    places.map(({ name, visited }) => (visited ? `${name} (visited)` : name)).join(', ') || 'none',
}

export function ComparisonPanel({ forms, error }: { forms: Record<Host, Form>; error?: string }) {
  const rows = Object.entries(SETTINGS).map(([name, show]) => ({
    name,
    kept: show(forms.carryover),
    plain: show(forms.plain),
  }))
  const differing = rows.filter(({ kept, plain }) => kept !== plain).length
  return (
    <Panel
      title="Side by side"
      aside={
        <output className="badge" data-status={differing ? 'failed' : 'current'}>
          {differing ? `${differing} of ${rows.length} differ` : 'the same'}
        </output>
      }
    >
      <p>
        Each change and each release also ran on Zustand’s own <code>persist</code>, with the same
        steps as its <code>migrate</code>.
      </p>
      <table>
        <thead>
          <tr>
            <th scope="col">Setting</th>
            <th scope="col">carryover</th>
            <th scope="col">Plain Zustand</th>
          </tr>
        </thead>
        <tbody>
          {rows.map(({ name, kept, plain }) => (
            <tr key={name}>
              <th scope="row">{name}</th>
              <td>{kept}</td>
              <td>{kept === plain ? plain : <mark>{plain}</mark>}</td>
            </tr>
          ))}
        </tbody>
      </table>
      {error && (
        <p className="problem" role="alert">
          Plain Zustand met {error}
        </p>
      )}
    </Panel>
  )
}
