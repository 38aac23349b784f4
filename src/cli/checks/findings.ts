// What a finding is, how the findings of one cause become one, and which ones `--accept` means.
import type { Harm } from '../../analysis/harms'

/** A harm, with where it showed. `id` is what `--accept` takes. */
export interface Finding extends Harm {
  id: string
  store: string
  /** Files in the store's folder, schemas in its chain, or the ref of `--against`. */
  sources: string[]
  /** A small state that a step fails on. */
  state?: unknown
  /** The file and line at which it throws. */
  thrownAt?: string
  /** The file and line of the store's call. */
  place?: string
  /** The call of `carryover generate` that writes its step, if that can. */
  command?: string
  /** Where it stands for several paths: those, and the id of each. */
  paths?: string[]
  ids?: string[]
}

const joined = (group: Finding[]): Finding => {
  const [first, second] = group as [Finding, ...Finding[]]
  if (!second) return first
  const steps = group.flatMap(({ addStep }) => addStep ?? [])
  return {
    ...first,
    id: `${first.id}+${group.length - 1}`,
    paths: group.map(({ path }) => `${path}`),
    ids: group.map(({ id }) => id),
    sources: [...new Set(group.flatMap(({ sources }) => sources))],
    ...(steps.length > 0 && { addStep: steps.join('\n') }),
  }
}

/** One finding for each cause, given one for each path. */
export const byCause = (findings: Finding[]): Finding[] => {
  const groups = new Map<string, Finding[]>()
  for (const finding of findings) {
    const { id, store, code, cause, addStep } = finding
    const key = JSON.stringify(cause === undefined ? id : [store, code, cause, !!addStep])
    groups.set(key, [...(groups.get(key) ?? []), finding])
  }
  return [...groups.values()].map(joined)
}

/** A path may itself be `*`, so an id that a finding has in full means that finding alone. */
const meantBy = (id: string, findings: Finding[]): Finding[] => {
  const exact = findings.filter((finding) => finding.id === id)
  if (exact.length) return exact
  const ids = byCause(findings).find((group) => group.id === id)?.ids
  return findings.filter(
    ({ store, code, id: own }) =>
      ids?.includes(own) || id === `${store}:${code}:*` || id === `${store}:*`,
  )
}

/** The findings that the ids of `--accept` leave, and the ids that mean none. */
export const applyAccept = (
  ids: string[],
  findings: Finding[],
): { left: Finding[]; unknown: string[] } => {
  const accepted = new Set(ids.flatMap((id) => meantBy(id, findings)))
  return {
    left: findings.filter((finding) => !accepted.has(finding)),
    unknown: ids.filter((id) => !meantBy(id, findings).length),
  }
}
