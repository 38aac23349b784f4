import { useActionState } from 'react'
import { carryover } from './store'

const retry = async () => (await carryover.retry()).status === 'failed'

/** A read may fail once and then work, as when the browser has closed its database. */
export function RetryButton() {
  const [hasFailedAgain, action, isPending] = useActionState(retry, false)
  return (
    <form action={action}>
      <button type="submit" disabled={isPending}>
        Try again
      </button>
      <span aria-live="polite">{hasFailedAgain && !isPending && 'It still does not load.'}</span>
    </form>
  )
}
