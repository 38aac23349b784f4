import type { Form } from '../releases/form'
import { isDefault, SETTINGS } from '../verdicts'

const ROWS = {
  Places: ({ places }: Form) => places.map(({ name }) => name).join(', ') || 'none',
  ...SETTINGS,
}

export interface Column {
  title: string
  note: string
  form?: Form
}

/** Settings side by side. What the user has chosen stands out from the defaults. */
export function SettingsTable({ columns }: { columns: Column[] }) {
  return (
    <table>
      <thead>
        <tr>
          <td />
          {columns.map(({ title, note }) => (
            <th key={title} scope="col">
              {title} <small>{note}</small>
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {Object.entries(ROWS).map(([name, show]) => (
          <tr key={name}>
            <th scope="row">{name}</th>
            {columns.map(({ title, form }) => (
              <td key={title} className={form && !isDefault(show, form) ? 'chosen' : 'quiet'}>
                {form ? show(form) : '–'}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  )
}
