'use client'

import { useBooks } from './store'

export function Books() {
  const { books, add, toggle } = useBooks()
  return (
    <>
      <ul>
        {books.map(({ id, title, isRead }) => (
          <li key={id}>
            <label>
              <input type="checkbox" checked={isRead} onChange={() => toggle(id)} /> {title}
            </label>
          </li>
        ))}
      </ul>
      <form action={(form) => add(String(form.get('title')))}>
        <input name="title" aria-label="Title" required />
        <button type="submit">Add</button>
      </form>
    </>
  )
}
