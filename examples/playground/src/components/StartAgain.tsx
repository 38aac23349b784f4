import { useId, useRef } from 'react'

/** The only control that erases anything, so it asks first. */
export function StartAgain({ isPrimary, onConfirm }: { isPrimary: boolean; onConfirm(): void }) {
  const dialog = useRef<HTMLDialogElement>(null)
  const id = useId()
  return (
    <>
      <button
        type="button"
        className={isPrimary ? 'primary' : undefined}
        onClick={() => dialog.current?.showModal()}
      >
        Start again
      </button>
      <dialog ref={dialog} aria-labelledby={id}>
        <h2 id={id}>Erase your changes?</h2>
        <p>
          This erases the places and settings in both apps, and carryover’s backups. You then go
          through the releases yourself, from release 1.
        </p>
        <form method="dialog">
          <button type="submit">Cancel</button>
          <button type="submit" className="primary" onClick={onConfirm}>
            Erase and start again
          </button>
        </form>
      </dialog>
    </>
  )
}
