import type { Report } from 'carryover'
import { addressOf } from '../address'
import { broken, first, fixed, later, nextAfter, type Release } from '../releases/releases'
import { migrationsV3 } from '../settings/migrations'
import { StartAgain } from './StartAgain'

/** What has happened at this start, and the release to go on to. */
function narrate(release: Release, report: Report): [string, Release | undefined] {
  const { status, from, recovery, error } = report
  if (status === 'newer') {
    return [
      'This is a rollback, so each app shows only the data that it understands. Change something, then update again.',
      from === migrationsV3.version ? later : fixed,
    ]
  }
  if (error?.code === 'step-failed') {
    return ['A step threw, so the stored data did not load. Add a place, then update.', fixed]
  }
  if (recovery?.reason === 'waiting') {
    return ['What was changed in a later release waits until a release can load it.', fixed]
  }
  if (release === broken) {
    return ['The faulty step had no older data to run on. Start again to see it throw.', fixed]
  }
  return ['A change in either app is made in both.', nextAfter(release)]
}

interface Props {
  release: Release
  report: Report
  onStartAgain(): void
}

export function Narration({ release, report, onStartAgain }: Props) {
  const [text, next] = narrate(release, report)
  // Nobody would roll back to the broken release.
  const earlier = release === later ? first : later
  return (
    <div className="narration">
      <p>{text}</p>
      {release !== first && (
        <a className="button" href={addressOf(earlier)}>
          Roll back to release {earlier.id}
        </a>
      )}
      <StartAgain isPrimary={!next} onConfirm={onStartAgain} />
      {next && (
        <a className="button primary" href={addressOf(next)}>
          Update to release {next.id}
        </a>
      )}
    </div>
  )
}
