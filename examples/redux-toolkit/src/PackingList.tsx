import { added, hidingToggled, removed, toggled } from './listSlice'
import { useAppDispatch, useAppSelector } from './store'

export function PackingList() {
  const dispatch = useAppDispatch()
  const { items, hidePacked } = useAppSelector((state) => state.list)
  const shown = items.filter(({ packed }) => !(packed && hidePacked))

  function add(fields: FormData) {
    const text = String(fields.get('text')).trim()
    if (text) dispatch(added(text))
  }

  return (
    <section>
      <form action={add}>
        <input name="text" aria-label="New item" placeholder="Add an item" autoComplete="off" />
        <button type="submit">Add</button>
      </form>
      <ul aria-label="Items">
        {shown.map(({ text, packed }) => (
          <li key={text}>
            <label>
              <input type="checkbox" checked={packed} onChange={() => dispatch(toggled(text))} />
              {text}
            </label>
            <button
              type="button"
              aria-label={`Remove ${text}`}
              onClick={() => dispatch(removed(text))}
            />
          </li>
        ))}
      </ul>
      <label className="quiet">
        <input type="checkbox" checked={hidePacked} onChange={() => dispatch(hidingToggled())} />
        Hide what is packed
      </label>
    </section>
  )
}
