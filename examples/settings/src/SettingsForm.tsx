import { settingsSchema } from './schema'
import { useSettings } from './store'

export function SettingsForm() {
  const { theme, fontSize } = useSettings()
  return (
    <>
      <fieldset>
        <legend>Theme</legend>
        {settingsSchema.shape.theme.options.map((option) => (
          <label key={option}>
            <input
              type="radio"
              name="theme"
              checked={theme === option}
              onChange={() => useSettings.setState({ theme: option })}
            />
            {option}
          </label>
        ))}
      </fieldset>
      <label>
        Font size
        <input
          type="range"
          min={12}
          max={24}
          value={fontSize}
          onChange={({ target }) => useSettings.setState({ fontSize: target.valueAsNumber })}
        />
        <span aria-hidden>{fontSize} px</span>
      </label>
    </>
  )
}
