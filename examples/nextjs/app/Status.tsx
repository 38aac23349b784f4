'use client'

import { useCarryover } from 'carryover/react'
import { booksHandle } from './store'

const FIRST_RELEASE = {
  state: {
    books: [
      { id: 1, name: 'Middlemarch' },
      { id: 2, name: 'Moby-Dick' },
    ],
  },
  version: 0,
}

async function startFromFirstRelease() {
  await booksHandle.reset()
  localStorage.setItem('books', JSON.stringify(FIRST_RELEASE))
  location.reload()
}

export function Status() {
  const { status, steps } = useCarryover(booksHandle)
  return (
    <footer>
      <p role="status">{steps.length ? `${status}: ${steps.join(', ')}` : status}</p>
      <button type="button" disabled={status === 'loading'} onClick={startFromFirstRelease}>
        Reload with the first release's record
      </button>
    </footer>
  )
}
