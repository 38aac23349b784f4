import { useRef } from 'react'
import type { Choice } from '../choices'
import type { Form } from '../releases/form'

interface Props {
  places: Form['places']
  fontSize: number
  tracksVisits: boolean
  onChoose(choice: Choice): void
}

export function Places({ places, fontSize, tracksVisits, onChoose }: Props) {
  const input = useRef<HTMLInputElement>(null)

  function add(fields: FormData) {
    const name = String(fields.get('name')).trim()
    if (name) onChoose({ kind: 'listed', name, value: true })
  }

  function remove(name: string) {
    onChoose({ kind: 'listed', name, value: false })
    // The button that has the focus is about to go.
    input.current?.focus()
  }

  return (
    <fieldset>
      <legend>Places</legend>
      <form action={add} className="adding">
        <input
          ref={input}
          name="name"
          aria-label="New place"
          placeholder="A city"
          autoComplete="off"
        />
        <button type="submit">Add</button>
      </form>
      <ul className="places" aria-label="Places" style={{ fontSize }}>
        {places.map(({ id, name, visited }) => (
          <li key={id}>
            {tracksVisits ? (
              <label>
                <input
                  type="checkbox"
                  aria-label={`Visited ${name}`}
                  checked={visited}
                  onChange={({ target }) =>
                    onChoose({ kind: 'visited', name, value: target.checked })
                  }
                />
                {name}
              </label>
            ) : (
              <span>{name}</span>
            )}
            <button type="button" aria-label={`Remove ${name}`} onClick={() => remove(name)} />
          </li>
        ))}
      </ul>
    </fieldset>
  )
}
