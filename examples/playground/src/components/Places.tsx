import { useRef } from 'react'
import type { Form } from '../releases/form'

type List = Form['places']

interface Props {
  places: List
  fontSize: number
  tracksVisits: boolean
  onEdit(change: (places: List) => List): void
}

export function Places({ places, fontSize, tracksVisits, onEdit }: Props) {
  const input = useRef<HTMLInputElement>(null)

  function add(fields: FormData) {
    const name = String(fields.get('name')).trim()
    if (!name) return
    onEdit((list) =>
      list.some((place) => place.name === name) ? list : [...list, { name, visited: false }],
    )
  }

  function remove(name: string) {
    onEdit((list) => list.filter((place) => place.name !== name))
    // The button that has the focus is about to go.
    input.current?.focus()
  }

  const setVisited = (name: string, visited: boolean) =>
    onEdit((list) => list.map((place) => (place.name === name ? { name, visited } : place)))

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
        {places.map(({ name, visited }) => (
          <li key={name}>
            {tracksVisits ? (
              <label>
                <input
                  type="checkbox"
                  aria-label={`Visited ${name}`}
                  checked={visited}
                  onChange={({ target }) => setVisited(name, target.checked)}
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
