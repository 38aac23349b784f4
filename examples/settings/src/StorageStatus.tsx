import { useCarryover } from 'carryover/react'
import { useSettings } from './store'

/** Leaves what the first release would have stored, and starts the app on it. */
function updateFromFirstRelease(): void {
  const state = { theme: 'auto', size: 20, config: null }
  localStorage.setItem('preferences', JSON.stringify({ state, version: 0 }))
  location.reload()
}

/** Shows how the load went. An app needs none of this. */
export function StorageStatus() {
  const { status, steps, error } = useCarryover(useSettings.carryover)
  return (
    <footer>
      <p>
        Stored settings: <output>{status}</output>
        {steps.length > 0 && ` (${steps.join(', ')})`}
      </p>
      {error && <p role="alert">{error.message}</p>}
      <button type="button" onClick={updateFromFirstRelease}>
        Replace them with settings from the first release
      </button>
    </footer>
  )
}
