import { peerDependencies } from '../../package.json'

const endsOf = (major: 0 | -1) => {
  const ranges = Object.entries(peerDependencies).map(([name, range]) => [
    name,
    range.split(' || ').at(major),
  ])
  return [
    Object.fromEntries(ranges.map(([name, range]) => [name, range.replace('^', '')])),
    Object.fromEntries(ranges),
  ]
}

/** The peers at both ends of their oldest major, and then of their newest. */
export const PEER_SETS = [...endsOf(0), ...endsOf(-1)]

export const LOWEST = PEER_SETS[0]
export const NEWEST = PEER_SETS[3]

export const nameOf = (versions) =>
  Object.entries(versions)
    .map((entry) => entry.join(' '))
    .join(', ')
