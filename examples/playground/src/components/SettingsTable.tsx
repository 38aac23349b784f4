import type { Form } from '../releases/form'
import { defaultsV4 } from '../settings/schemas'

const ROWS: Record<string, (form: Form) => string> = {
  Places: ({ places }) =>
    places.map(({ name, visited }) => (visited ? `${name} ✓` : name)).join(', ') || 'none',
  Theme: ({ look }) => look.theme,
  'Text size': ({ look }) => `${look.fontSize} px`,
  'Date format': ({ locale }) => locale,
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
          {columns.map(({ title, note }, i) => (
            // biome-ignore lint/suspicious/noArrayIndexKey: two interim records have one title
            <th key={i} scope="col">
              {title} <small>{note}</small>
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {Object.entries(ROWS).map(([name, show]) => (
          <tr key={name}>
            <th scope="row">{name}</th>
            {columns.map(({ form }, i) => (
              // biome-ignore lint/suspicious/noArrayIndexKey: two interim records have one title
              <td key={i} className={form && show(form) !== show(defaultsV4) ? 'chosen' : 'quiet'}>
                {form ? show(form) : '–'}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  )
}
