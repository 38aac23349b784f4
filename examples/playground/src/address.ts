// The release is in the address, so an update is a real page load.
import { findRelease, type Release } from './releases/releases'

export const releaseInAddress = (): Release | undefined =>
  findRelease(new URLSearchParams(location.search).get('release'))

export const addressOf = (release: Release): string => `?release=${release.id}`
