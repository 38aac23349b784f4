import { useId } from 'react'
import type { Choice } from '../choices'
import type { Form } from '../releases/form'
import type { Release } from '../releases/releases'
import { schemaV4 } from '../settings/schemas'
import { Places } from './Places'

const LOCALES = schemaV4.shape.locale
const languages = new Intl.DisplayNames('en', { type: 'language' })

interface Props {
  release: Release
  form: Form
  onChoose(choice: Choice): void
}

export function SettingsApp({ release, form, onChoose }: Props) {
  const id = useId()
  const { look, locale, places } = form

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
        onChoose={onChoose}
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
                onChange={() => onChoose({ kind: 'theme', value: theme })}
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
          onChange={({ target }) => onChoose({ kind: 'fontSize', value: target.valueAsNumber })}
        />
      </div>

      <div className="field">
        <label htmlFor={`${id}-locale`}>Date format</label>
        <select
          id={`${id}-locale`}
          value={locale}
          onChange={({ target }) =>
            onChoose({ kind: 'locale', value: LOCALES.parse(target.value) })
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
