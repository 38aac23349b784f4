// Puts a loss into words. A step is printed only where the types leave no choice: one that is
// wrong would make the check pass, and the loss certain.
import { same } from '../common/data'
import { mapPath } from '../common/paths'
import { causeAt } from './causes'
import { pathOf } from './diff'
import { show } from './encoding'
import type { Harm } from './harms'
import { addedFields, itemsOf, type Loss } from './losses'
import type { Release } from './release'
import { fits } from './shapes/mismatches'
import { describe, hidesContent, isUnread, type Shape, shapeAt } from './shapes/shape'
import { sweep } from './shapes/sweep'

/** One record on its way into today's release. */
export interface Situation {
  release: Release
  /** The shape that it was generated from, and the one that it is held to. */
  earlier?: Shape
  today: Shape
  /** Its state after the steps. */
  migrated: unknown
  losses: Loss[]
}

type Field = [path: string[], shape: Shape]

const quote = (text: string | number) =>
  `'${JSON.stringify(`${text}`).slice(1, -1).replaceAll("'", "\\'")}'`

const constant = (value: unknown): string =>
  value === null ? 'null' : `${typeof value === 'string' ? quote(value) : show(value)} as const`

const literal = (keys: string[]): string => {
  const path = pathOf(keys)
  return typeof path === 'string' ? quote(path) : `[${path.map(quote).join(', ')}]`
}

const stepFor = (release: Release, change: string, keys: string[], ...rest: string[]): string => {
  const base = [change, ...keys.filter((key) => key !== '*')].join('-')
  const { steps, withdrawn } = release.migrations['~engine'].chain
  const isTaken = steps.some(({ name }) => name === base) || withdrawn.includes(base)
  const name = isTaken ? `${base}-${Math.floor(release.migrations.version) + 1}` : base
  return `.step(${quote(name)}, ${change}(${[literal(keys), ...rest].join(', ')}))`
}

const hasValueAt = (state: unknown, keys: string[]): boolean => {
  let isFound = false
  mapPath(state, keys, (value) => {
    isFound ||= value !== undefined
    return value
  })
  return isFound
}

/** Today's fields that the record's version lacked, and that no step has filled. */
export const emptyFields = ({ earlier, today, migrated }: Situation, lost: Loss): Field[] => {
  // Of what lies in a list that the defaults left empty, nothing is known to be new.
  const wasUnread = (path: string[]) =>
    path.some((_, i) => {
      const outer = earlier && shapeAt(earlier, path.slice(0, i))
      return outer && hidesContent(outer)
    })
  const item = itemsOf(lost.path)
  const inItem = (path: string[]) =>
    same(itemsOf(path), item)
      ? [...lost.keys.slice(0, item.length), ...path.slice(item.length)]
      : path
  return addedFields(earlier, today).filter(
    ([path]) => !hasValueAt(migrated, inItem(path)) && !wasUnread(path),
  )
}

const outermost = (fields: Field[]): Field[] => {
  const paths = new Set(fields.map(([path]) => path.join('.')))
  return fields.filter(([path]) => !path.some((_, i) => i && paths.has(path.slice(0, i).join('.'))))
}

/** Whether a field takes, as it is, each value that the lost one could hold. */
export const takes = ({ earlier }: Situation, [path, shape]: Field, lost: Loss): boolean => {
  if (!same(itemsOf(path), itemsOf(lost.path)) || isUnread(shape)) return false
  const old = earlier && !earlier.inferred ? shapeAt(earlier, lost.path) : undefined
  return same(old, shape) || (old ? sweep(old) : [lost.value]).every((value) => fits(shape, value))
}

/** Words whose coming or going shows that a value means something else. */
const MEANING =
  /^(ms|millis\w*|secs?|seconds|minutes|hours|days|px|r?em|pct|percent\w*|ratio|cents|bytes|[kmg]b|km|miles|index|ids?|min|max|not?|non|(show|hid|(en|dis)abl|(dis)?allow|block|den[yi]|(in|ex)clud|visib|collaps|expand|open|clos|hash|encrypt|un)\w*)$/

const wordsOf = (path: string[]): string[] =>
  `${path.at(-1)}`.split(/[\W_]+|(?<=[a-z\d])(?=[A-Z])/).map((word) => word.toLowerCase())

const isNamesake = (a: string[], b: string[]) => wordsOf(a).join('') === wordsOf(b).join('')

/** Whether the names of two fields suggest that their values mean different things. */
export const suggestsOtherMeaning = (from: string[], to: string[]): boolean => {
  const [before, after] = [wordsOf(from), wordsOf(to)]
  const changed = [...before, ...after].filter((w) => before.includes(w) !== after.includes(w))
  return changed.some((word) => MEANING.test(word))
}

/**
 * Whether a step could move a lost value to a field. It stays within its own item, and finds no
 * place in another parent that may be null, or be one of several kinds.
 */
const canReach = ({ today }: Situation, lost: Loss, to: string[]): boolean =>
  same(itemsOf(to), itemsOf(lost.path)) &&
  to.every((_, i) => {
    const parent = to.slice(0, i)
    const outer = shapeAt(today, parent)
    return same(parent, lost.path.slice(0, i)) || !(outer?.anyOf || outer?.tuple)
  })

/** The field that a lost one has become, where nothing else is likely. */
const onlyHeir = (situation: Situation, lost: Loss, empty: Field[], fitting: Field[]) => {
  const namesakes = fitting.filter(([path]) => isNamesake(path, lost.path))
  const [heir, second] = namesakes.length ? namesakes : fitting
  if (!heir || second) return undefined
  const [path] = heir
  const rivals = situation.losses.filter(
    (other) =>
      other.kind === 'unknown' && !same(other.path, lost.path) && takes(situation, heir, other),
  )
  if (!canReach(situation, lost, path)) return undefined
  if (namesakes.length) return rivals.some((one) => isNamesake(one.path, path)) ? undefined : path

  const [before, after] = [wordsOf(lost.path), wordsOf(path)]
  const isRelated = outermost(empty).length === 1 || before.some((word) => after.includes(word))
  // A flag with a new name may well mean the opposite.
  const mayDiffer = typeof lost.value === 'boolean' || suggestsOtherMeaning(lost.path, path)
  return isRelated && !mayDiffer && !rivals.length ? path : undefined
}

/** The field changes reach into no Map, Set or tuple. */
const isAddressable = ({ today }: Situation, path: string[]): boolean =>
  path.every((_, i) => {
    const outer = shapeAt(today, path.slice(0, i))
    return !outer?.tuple && outer?.type !== 'map' && outer?.type !== 'set'
  })

/** How a store with no chain gets a step. */
const inMigrate = ({ migrations, hostSteps }: Release, task: string): string =>
  hostSteps === 'ran'
    ? `Make \`migrate\` ${task}.`
    : `Raise \`version\` to ${Math.floor(migrations.version) + 1}, and make \`migrate\` ${task}.`

const removed = (situation: Situation, lost: Loss): Harm => {
  const { release, losses } = situation
  const [path, code] = [lost.path.join('.'), 'field-removed' as const]
  const empty = emptyFields(situation, lost)
  const fitting = empty.filter((field) => takes(situation, field, lost))
  const heir = onlyHeir(situation, lost, empty, fitting)
  if (heir) {
    return {
      code,
      path,
      message: `${path} seems to be ${heir.join('.')} now, and no step moves it. Users would lose its value.`,
      fix: release.hostSteps
        ? inMigrate(release, 'move it')
        : `Add this step, or remove(${literal(lost.path)}) if the value is not wanted:`,
      addStep: stepFor(release, 'rename', lost.path, literal(heir)),
    }
  }
  const message = `${path} is stored, but this release does not know it, and no step covers it.`
  const reachable = [...fitting, ...outermost(empty)].filter(([to]) =>
    canReach(situation, lost, to),
  )
  const candidates = [...new Set(reachable.map(([to]) => to.join('.')))]
  const hostFix = inMigrate(release, 'move or delete it')
  if (empty.length || losses.some(({ kind }) => kind !== 'unknown')) {
    const fix = release.hostSteps
      ? hostFix
      : 'Add a step: rename() if it has moved, with convert() if its form or meaning has changed, or remove() if it is not wanted.'
    return { code, path, message, fix, ...(candidates.length > 0 && { candidates }) }
  }
  const fix = release.hostSteps
    ? hostFix
    : 'No new field could take its value. If that is not wanted, add this step:'
  return { code, path, message, fix, addStep: stepFor(release, 'remove', lost.path) }
}

const required = ({ release, losses }: Situation, { path: keys, shape = {} }: Loss): Harm => {
  const path = keys.join('.')
  // A value for it may lie in a field that is gone.
  const isOnlyValue =
    shape.enum?.length === 1 && !shape.nominal && losses.every(({ kind }) => kind === 'missing')
  const chainFix = isOnlyValue
    ? 'Make it optional, or add this step:'
    : `Make it optional, or add a step with add(${literal(keys)}, value), where the value is ${describe(shape)}.`
  return {
    code: 'field-required',
    path,
    message: `${path} is required, but stored records lack it and no default fills it in. It would be undefined for returning users.`,
    fix: release.hostSteps ? `${inMigrate(release, 'add it')} Or make it optional.` : chainFix,
    ...(isOnlyValue && { addStep: stepFor(release, 'add', keys, constant(shape.enum?.[0])) }),
  }
}

/** A conversion that keeps each value of the old type. */
const conversion = ({ earlier = {} }: Situation, { path, shape = {}, value }: Loss) => {
  const old = shapeAt(earlier, path)
  if (!old || isUnread(old) || !fits(old, value)) return undefined
  const isNumber = old.type === 'number' || old.type === 'integer'
  if (isNumber && same(shape, { type: 'string' })) return 'String(old)'
  return shape.type === 'list' && same(shape.items, old) ? '[old]' : undefined
}

const retyped = (situation: Situation, loss: Loss): Harm => {
  const { release } = situation
  const { shape, why, value } = loss
  const path = loss.path.join('.')
  const objection = shape
    ? `this release takes ${describe(shape)}`
    : `the schema refuses it${why ? ` (${why})` : ''}`
  const converted = path && conversion(situation, loss)
  const chainFix = converted
    ? 'Allow such values, or add this step:'
    : `Allow such values, or add a step with ${path ? `convert(${literal(loss.path)}, …)` : 'replace()'}.`
  return {
    code: 'field-retyped',
    ...(path && { path }),
    message: `${path || 'The state'} can hold ${show(value)} when it is loaded, but ${objection}.`,
    fix: release.hostSteps ? `${inMigrate(release, 'convert it')} Or allow such values.` : chainFix,
    ...(converted && { addStep: stepFor(release, 'convert', loss.path, `(old) => ${converted}`) }),
  }
}

const WORDING = { unknown: removed, missing: required, refused: retyped }

/** One harm for each place that has a loss. */
export const harmsOfLosses = (situation: Situation): Harm[] => {
  const places = new Map<string, Loss>()
  for (const loss of situation.losses) {
    const place = `${loss.kind} ${loss.path.join('.')}`
    if (!places.has(place)) places.set(place, loss)
  }
  return [...places.values()].map((loss) => {
    const { addStep, ...worded } = WORDING[loss.kind](situation, loss)
    const harm = { ...worded, cause: causeAt(situation.earlier, situation.today, loss.path) }
    if (!addStep || situation.release.hostSteps) return harm
    const fix = 'Add a step with a recipe: the field changes do not reach this place.'
    return isAddressable(situation, loss.path) ? { ...harm, addStep } : { ...harm, fix }
  })
}
