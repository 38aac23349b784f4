import { fail, failure, type Problem } from '../../common/errors'
import type { Origin } from '../../common/sideKeys'
import { fingerprint, textOf } from '../../common/text'
import type { Host } from '../host'

/** One of two histories of a state: the stored one, or the one that was saved beside it. */
export type Side = 'record' | 'interim'

/** What is known of the history that is not the record's. */
export interface Circumstances {
  readonly origin?: Origin
  /** Whether it was saved after the record. */
  readonly isLater: boolean
  /** The fingerprint of the last owner who has logged out of it. */
  readonly loggedOut?: number
}

/** Who is signed in to a state, as a text that is never empty. Fails if the app's `owner` throws. */
export const ownerOf = ({ options }: Host, state: unknown): string | undefined => {
  try {
    const id = state === undefined ? undefined : options.owner?.(state)
    return id == null ? undefined : `#${textOf(id)}`
  } catch (cause) {
    return fail('step-failed', { step: 'owner', topic: 'owner-failed', cause }, 'owner()')
  }
}

/** The owner of `before`, if `after` has another or none. A guest who signs in is no such change. */
export const formerOwner = (
  host: Host,
  before: unknown,
  after: unknown,
  onError?: (error?: Problem) => void,
): string | undefined => {
  try {
    const owner = ownerOf(host, before)
    return owner === ownerOf(host, after) ? undefined : owner
  } catch (thrown) {
    onError?.(failure(thrown))
  }
}

type Owners = [record?: string, interim?: string, shared?: string]

const laterOf = ({ isLater }: Circumstances): Side => (isLater ? 'interim' : 'record')

/** The interim record has been logged out of, which holds unless someone else has signed in since. */
const afterLogout = ([stored, own, shared]: Owners, work: Circumstances): Side => {
  if (!stored) return shared && (own ?? shared) === shared ? laterOf(work) : 'interim'
  // Work on the defaults has never seen the record's owner, who is new only if the record is.
  const isOld = stored === shared || (work.origin === 'defaults' && work.isLater)
  return isOld || fingerprint(stored) === work.loggedOut ? 'interim' : 'record'
}

/** The side that has to be used whole, because a join would cross accounts or undo a logout. */
export const sideOfOwner = (
  host: Host,
  states: [record: unknown, interim: unknown, base: unknown],
  work: Circumstances,
): Side | undefined => {
  const [stored, own, shared] = states.map((state) => ownerOf(host, state))
  if (stored && own && stored !== own) {
    if (own === shared) return 'record'
    return stored === shared ? 'interim' : laterOf(work)
  }
  if (work.loggedOut !== undefined || (shared && !own))
    return afterLogout([stored, own, shared], work)
  // The record has been logged out of.
  if (shared && !stored) return own === shared ? 'record' : 'interim'
  if (work.origin === 'defaults' && stored && !own) return 'record'
}
