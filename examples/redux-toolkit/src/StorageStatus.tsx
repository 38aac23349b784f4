import { useCarryover } from 'carryover/react'
import { RetryButton } from './RetryButton'
import { carryover } from './store'

export function StorageStatus() {
  const { status, to, steps, saving, conflicts, error } = useCarryover(carryover)
  return (
    <section aria-label="Storage">
      <h2>Storage</h2>
      <p>
        IndexedDB, version {to}: <output>{status}</output>
      </p>
      {steps.length > 0 && <p>Steps run: {steps.join(', ')}</p>}
      {saving === 'interim' && (
        <p>Your list is safe. What you add now joins it when it loads again.</p>
      )}
      {conflicts.length > 0 && <p>Changed in two places: {conflicts.join(', ')}</p>}
      {error && <p role="alert">{error.message}</p>}
      {status === 'failed' && <RetryButton />}
      <p>
        <a href="old-release/">Try an update from the old release</a>
      </p>
    </section>
  )
}
