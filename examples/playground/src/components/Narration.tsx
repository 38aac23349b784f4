import type { Report } from 'carryover'
import { addressOf } from '../address'
import { broken, first, fixed, later, nextAfter, type Release } from '../releases/releases'
import { migrationsV3 } from '../settings/migrations'

/** What has happened at this start, and the release to go on to. */
function narrate(release: Release, { status, from }: Report): [string, Release | undefined] {
  if (status === 'newer') {
    return [
      'This is a rollback: the record is newer than the app. Add a place, then update again.',
      from === migrationsV3.version ? later : fixed,
    ]
  }
  if (release === broken && status !== 'failed') {
    return ['The faulty step had nothing to run on, so it did no harm.', fixed]
  }
  return [release.hint, nextAfter(release)]
}

export function Narration({ release, report }: { release: Release; report: Report }) {
  const [text, next] = narrate(release, report)
  return (
    <div className="narration">
      <p>{text}</p>
      {release !== first && (
        <a className="button" href={addressOf({ release: first })}>
          Roll back
        </a>
      )}
      <a
        className="button primary"
        href={addressOf(next ? { release: next } : { release: first, until: first })}
      >
        {next ? `Update to release ${next.id}` : 'Go through it step by step'}
      </a>
    </div>
  )
}
