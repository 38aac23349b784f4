// Turns a store's findings into the gap that a step must bridge.
import { itemsOf } from '../../analysis/losses'
import type { Shape } from '../../analysis/shapes/shape'
import { same } from '../../common/data'
import type { StoreCheck } from '../checks/checkStore'
import type { Finding } from '../checks/findings'
import { dotted } from './change'
import { type Difference, differences, idOf } from './differences'
import type { Gap } from './draft'
import { afterConvert, afterRemove } from './reshape'
import { releasedShape, storedShape } from './storedShape'

/** The store's type, or with no types what its schema or defaults show. */
const todayOf = ({ current, release }: StoreCheck): Shape => current.found?.type ?? release.shape

const overlap = (a = '', b = ''): boolean =>
  !a || !b || `${a}.`.startsWith(`${b}.`) || `${b}.`.startsWith(`${a}.`)

/** Whether the check objects to a difference. It may have been accepted, or a schema may repair it. */
const isFound = (found: Difference, findings: Finding[]): boolean =>
  findings.some(({ path, code }) => {
    // A failure before the fields are compared hides them all.
    if (!code.startsWith('field-')) return true
    return overlap(path, dotted(found.path)) && (found.kind !== 'gone' || code !== 'field-required')
  })

/** A real record, or another branch's snapshot, may hold a field that the newest snapshot does not show. */
const storedFor = async (check: StoreCheck, findings: Finding[], today: Shape): Promise<Shape> => {
  const newest = await storedShape(check, today)
  const paths = differences(newest, today).map(({ path }) => dotted(path))
  const others = findings
    .filter(({ sources }) => !sources.includes(`${check.folder.recorded[0]?.name}`))
    .filter((finding) => !paths.some((path) => overlap(path, finding.path)))
    .flatMap(({ sources }) => sources)
  return others.length ? storedShape(check, today, others) : newest
}

/**
 * What a step must bridge, without what the check lets pass.
 *
 * @param findings Those that a step can resolve.
 */
export const gapOf = async (
  check: StoreCheck,
  findings: Finding[],
): Promise<Omit<Gap, 'noDefaults'>> => {
  const today = todayOf(check)
  let stored = await storedFor(check, findings, today)
  const all = differences(stored, today)
  const harmful = all.filter((found) => isFound(found, findings))
  const filled: string[] = []
  for (const found of all.filter((one) => !harmful.includes(one))) {
    if (found.kind === 'gone') stored = afterRemove(stored, found)
    if (found.kind === 'changed') stored = afterConvert(stored, found, found.next)
    // The check does not report a missing field that a lost one may have become.
    const mayBeTarget = harmful.some(
      ({ kind, path }) => kind === 'gone' && same(itemsOf(path), itemsOf(found.path)),
    )
    if (found.kind === 'missing' && !mayBeTarget && !check.current.host) filled.push(idOf(found))
  }
  const bySchema = (wanted: Finding['code']) =>
    findings
      .filter(({ code }) => code === wanted && check.release.rules.length > 0)
      .filter(({ path }) => !harmful.some((found) => overlap(path, dotted(found.path))))
      .map(({ path }) => (path ? path.split('.') : []))
  const [refused, demanded] = [bySchema('field-retyped'), bySchema('field-required')]
  return { released: releasedShape(check), stored, today, filled, refused, demanded }
}
