import { addressOf } from '../address'
import { type Release, releases } from '../releases/releases'
import type { Host } from '../releases/startApp'

export function ReleaseLinks({ current, host }: { current: Release; host: Host }) {
  return (
    <nav className="releases" aria-label="Releases">
      {releases.map((release) => (
        <a
          key={release.id}
          href={addressOf(release, host)}
          aria-current={release === current ? 'page' : undefined}
        >
          <strong>Release {release.id}</strong> <span>{release.summary}</span>
        </a>
      ))}
    </nav>
  )
}
