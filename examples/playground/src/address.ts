// The release and the host are in the address, so an update is a real page load.
import { findRelease, type Release } from './releases/releases'
import type { Host } from './releases/startApp'

export function readAddress(): { release: Release; host: Host } {
  const query = new URLSearchParams(location.search)
  return {
    release: findRelease(query.get('release')),
    host: query.get('host') === 'plain' ? 'plain' : 'carryover',
  }
}

export const addressOf = (release: Release, host: Host): string =>
  `?release=${release.id}${host === 'plain' ? '&host=plain' : ''}`
