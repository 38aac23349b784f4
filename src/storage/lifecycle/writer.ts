/** A state that is still to be saved, and why. */
export interface Unsaved {
  readonly state: unknown
  /**
   * `'change'`: the app has changed it. `'upgrade'`: the load has, and could do so again. `'load'`:
   * the host saves after each load. `'first'`: so it does after one that found nothing, but a locked
   * keychain looks empty too, so that save waits for a change, `flush()` or a hidden page.
   */
  readonly cause: 'change' | 'upgrade' | 'load' | 'first'
}

/** Calls off a save that has been put off. */
type Cancel = () => void

/** Where the latest state is on its way to the storage. Earlier writes may still be under way. */
export type Writer =
  | { readonly status: 'idle'; unsaved?: never; cancel?: never }
  /** It waits for a timer or, with none, for `flush()`. */
  | { readonly status: 'scheduled'; readonly unsaved: Unsaved; readonly cancel?: Cancel }
  /** What is stored is being looked at, before a write or after another tab's. Changes gather. */
  | { readonly status: 'checking'; readonly unsaved?: Unsaved; readonly cancel?: Cancel }
  | { readonly status: 'writing'; readonly unsaved: Unsaved; cancel?: never }
  /** It waits for the next change, or for `flush()`. */
  | { readonly status: 'failed'; readonly unsaved: Unsaved; cancel?: never }

export type WriterEvent =
  | { type: 'changed'; unsaved: Unsaved }
  /** A timer has been set or, with no `cancel`, has been stopped. */
  | { type: 'rescheduled'; cancel?: Cancel }
  | { type: 'check-began' }
  /** Another tab's text has been taken in, and this is what is left to save. */
  | { type: 'followed'; unsaved?: Unsaved }
  | { type: 'check-ended' | 'check-failed' }
  | { type: 'written' | 'write-failed'; unsaved: Unsaved }

export const idle: Writer = { status: 'idle' }

/** A change that has been put off goes on waiting for its timer. */
const afterCheck = ({ unsaved, cancel }: Writer, status: 'writing' | 'failed'): Writer => {
  if (!unsaved) return idle
  return cancel ? { status: 'scheduled', unsaved, cancel } : { status, unsaved }
}

export const nextWriter = (writer: Writer, event: WriterEvent): Writer => {
  const { status, unsaved, cancel } = writer
  const isChecking = status === 'checking'
  switch (event.type) {
    case 'changed':
      return { status: isChecking ? status : 'scheduled', unsaved: event.unsaved, cancel }
    case 'rescheduled':
      return status === 'scheduled' || isChecking ? { ...writer, cancel: event.cancel } : writer
    case 'check-began':
      // What is being written is no longer this save's to write.
      return { status: 'checking', unsaved: status === 'writing' ? undefined : unsaved, cancel }
    case 'followed':
      return { status: 'checking', unsaved: event.unsaved, cancel }
    case 'check-ended':
      return afterCheck(writer, 'writing')
    case 'check-failed':
      return afterCheck(writer, 'failed')
    default:
      // The end of an earlier write says nothing of a later state.
      if (unsaved !== event.unsaved) return writer
      return event.type === 'written' ? idle : { status: 'failed', unsaved }
  }
}
