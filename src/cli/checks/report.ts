import { type Harm, keyOf } from '../../analysis/harms'
import { listed } from '../io/output'
import type { Folder } from '../snapshots/folder'
import { byCause, type Finding } from './findings'

/** Gathers one store's harms. */
export interface Report {
  /** Gives the finding if it is new, and not accepted. */
  add(harm: Harm, source: string): Finding | undefined
  /** For a harm that fails nothing. */
  note(harm: Harm): void
  /** Every harm that was added, accepted or not. */
  seen: Harm[]
  findings: Finding[]
  acceptedIds: Set<string>
  /** The notes as sentences, one for each cause. */
  notes(): string[]
}

/** @param place The file and line of the store's call. */
export const createReport = ({ store, accepted }: Folder, place?: string): Report => {
  const seen = new Map<string, Harm>()
  const [findings, noted]: [Finding[], Finding[]] = [[], []]
  const acceptedIds = new Set<string>()
  const idOf = (harm: Harm) => `${store}:${keyOf(harm)}`
  return {
    findings,
    acceptedIds,
    get seen() {
      return [...seen.values()]
    },
    add(harm, source) {
      const id = idOf(harm)
      seen.set(id, harm)
      if (accepted.some((one) => one.id === id && one.sources.includes(source))) {
        return void acceptedIds.add(id)
      }
      const known = findings.find((finding) => finding.id === id)
      if (known && !known.sources.includes(source)) known.sources.push(source)
      if (!known) findings.push({ id, store, ...harm, sources: [source], place })
      return known ? undefined : findings.at(-1)
    },
    note: (harm) => void noted.push({ id: idOf(harm), store, ...harm, sources: [] }),
    notes: () =>
      byCause(noted).map(({ message, paths }) =>
        paths ? `${message} The same goes for ${listed(paths.slice(1), 8)}.` : message,
      ),
  }
}
