import { addressOf } from '../address'
import { type Release, releases } from '../releases/releases'

/** Each card installs its release over what is stored now, so an earlier one is a rollback. */
export function Timeline({ current }: { current: Release }) {
  return (
    <nav className="releases" aria-label="Releases">
      {releases.map((release) => (
        <a
          key={release.id}
          href={addressOf(release)}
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
