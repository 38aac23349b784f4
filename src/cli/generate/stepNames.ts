import type { History } from '../../common/record'
import { partsOf } from '../../migrations/chain'
import type { StoreCheck } from '../checks/checkStore'
import { MISUSE, Stop } from '../io/stop'
import type { Change } from './change'

const VERBS = {
  rename: 'rename',
  remove: 'remove',
  unwrap: 'unwrap',
  add: 'add',
  convert: 'convert',
  custom: 'change',
}

const wordsFor = ({ kind, path }: Change): string =>
  [VERBS[kind], ...path.filter((key) => key !== '*').slice(-2)]
    .join('-')
    .replace(/[^\p{L}\p{N}_-]+/gu, '-')

const defaultName = (changes: Change[]): string => {
  const [first = 'upgrade', ...others] = new Set(changes.map(wordsFor))
  return others.length > 1 ? `${first}-and-${others.length}-more` : [first, ...others].join('-')
}

const namesIn = ({ steps, nested = {} }: History): string[] => [
  ...steps.map(([name]) => name),
  ...Object.values(nested).flatMap(namesIn),
]

/** A record remembers a step by its name, also one that has been withdrawn or retired since. */
const takenNames = ({ release, folder }: StoreCheck): string[] => [
  ...partsOf(release.migrations['~engine'].chain).flatMap(({ chain }) => chain.withdrawn),
  ...[release.history, ...folder.recorded.map(({ snapshot }) => snapshot)].flatMap(namesIn),
]

/** Gives a store's new steps their names, and lists those in `given`. */
export const stepNamer = (check: StoreCheck, wanted: string | undefined) => {
  const taken = takenNames(check)
  if (wanted !== undefined && taken.includes(wanted)) {
    const message = `Wrong call: --name: "${check.current.name}" has had a step "${wanted}" already. Choose another name.`
    throw new Stop(MISUSE, 'usage', message)
  }
  const given: string[] = []
  const nameFor = (changes: Change[]): string => {
    const base = wanted ?? defaultName(changes)
    let name = base
    for (let n = 2; taken.includes(name) || given.includes(name); n++) name = `${base}-${n}`
    given.push(name)
    return name
  }
  return { nameFor, given }
}
