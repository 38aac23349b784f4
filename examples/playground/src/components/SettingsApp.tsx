import { useId } from 'react'
import type { Edit, Form } from '../releases/form'
import type { Release } from '../releases/releases'
import { schemaV4 } from '../settings/schemas'
import { Places } from './Places'

const LOCALES = schemaV4.shape.locale
const languages = new Intl.DisplayNames('en', { type: 'language' })

interface Props {
  release: Release
  form: Form
  onEdit(change: Edit): void
}

export function SettingsApp({ release, form, onEdit }: Props) {
  const id = useId()
  const { look, locale, places } = form
  const setLook = (change: Partial<Form['look']>) =>
    onEdit((old) => ({ ...old, look: { ...old.look, ...change } }))

  return (
    <div className="app" data-theme={look.theme}>
      <header style={{ fontSize: look.fontSize }}>
        <h3>Travel notes</h3>
        <p lang={locale}>{new Date().toLocaleDateString(locale, { dateStyle: 'full' })}</p>
      </header>

      <Places
        places={places}
        fontSize={look.fontSize}
        tracksVisits={release.tracksVisits}
        onEdit={(change) => onEdit((old) => ({ ...old, places: change(old.places) }))}
      />

      <fieldset>
        <legend>Theme</legend>
        <div className="themes">
          {release.themes.map((theme) => (
            <label key={theme}>
              <input
                type="radio"
                name={id}
                checked={look.theme === theme}
                onChange={() => setLook({ theme })}
              />
              {theme}
            </label>
          ))}
        </div>
      </fieldset>

      <div className="field">
        <label htmlFor={`${id}-size`}>Text size</label>
        <span aria-hidden>{look.fontSize} px</span>
        <input
          id={`${id}-size`}
          type="range"
          min={12}
          max={22}
          value={look.fontSize}
          onChange={({ target }) => setLook({ fontSize: target.valueAsNumber })}
        />
      </div>

      <div className="field">
        <label htmlFor={`${id}-locale`}>Date format</label>
        <select
          id={`${id}-locale`}
          value={locale}
          onChange={({ target }) =>
            onEdit((old) => ({ ...old, locale: LOCALES.parse(target.value) }))
          }
        >
          {LOCALES.options.map((option) => (
            <option key={option} value={option}>
              {languages.of(option)}
            </option>
          ))}
        </select>
      </div>
    </div>
  )
}
