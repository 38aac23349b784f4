// A server component. Only what is inside the gate waits for the stored state.
import { CarryoverGate } from 'carryover/react'
import { Books } from './Books'
import { Status } from './Status'
import { booksHandle } from './store'

export default function Page() {
  return (
    <main>
      <h1>Reading list</h1>
      <CarryoverGate of={booksHandle} loading={<p>Loading your books</p>}>
        <Books />
      </CarryoverGate>
      <Status />
    </main>
  )
}
