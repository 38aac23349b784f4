// The release is in the address, so an update is a real page load.
import { findRelease, fixed, type Release } from './releases/releases'

export interface Address {
  release: Release
  /** While the story is being played: the release to stop at. */
  until?: Release
}

/** With no release in it, the address plays the whole story. */
export function readAddress(): Address {
  const query = new URLSearchParams(location.search)
  const release = findRelease(query.get('release'))
  if (!query.has('release')) return { release, until: fixed }
  return query.has('until') ? { release, until: findRelease(query.get('until')) } : { release }
}

export const addressOf = ({ release, until }: Address): string =>
  `?release=${release.id}${until ? `&until=${until.id}` : ''}`
