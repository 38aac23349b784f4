import { useEffect } from 'react'
import { fetchConfig } from './configSlice'
import { added } from './listSlice'
import { useAppDispatch, useAppSelector } from './store'

export function Suggestions() {
  const dispatch = useAppDispatch()
  const config = useAppSelector((state) => state.config.cached)

  // An invalidated config is back at its default, so it is fetched as on a first start.
  useEffect(() => {
    if (!config) dispatch(fetchConfig())
  }, [config, dispatch])

  if (!config) return null
  return (
    <section aria-label="Suggestions">
      <h2>Suggestions</h2>
      <div className="suggestions">
        {config.suggestions.map((text) => (
          <button key={text} type="button" onClick={() => dispatch(added(text))}>
            {text}
          </button>
        ))}
      </div>
      <p className="quiet">From the server’s config, which is cached for a day.</p>
    </section>
  )
}
