import { addressOf } from '../address'
import { first, type Release, releases } from '../releases/releases'

/** A later release starts on what is stored now. An earlier one is reached by replaying the story. */
export function Timeline({ current }: { current: Release }) {
  return (
    <nav className="releases" aria-label="Releases">
      {releases.map((release, i) => (
        <a
          key={release.id}
          href={addressOf(
            i < releases.indexOf(current) ? { release: first, until: release } : { release },
          )}
          aria-current={release === current ? 'page' : undefined}
        >
          <strong>
            Release {release.id}: {release.title}
          </strong>{' '}
          <span>{release.summary}</span>
        </a>
      ))}
    </nav>
  )
}
