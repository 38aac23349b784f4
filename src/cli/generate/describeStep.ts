// What the developer is told about a step that has been written.
import { UNFINISHED } from '../editing/changeCode'
import type { FileChange } from '../editing/workspace'
import { shown } from '../io/output'
import { dotted } from './change'
import { exampleOf } from './conversions'
import type { StoreOutcome } from './outcome'
import { meaningWarning } from './questions'
import type { Planned, Written } from './writeSteps'

const chainNotes = ({ target, gap, changes, version, check }: Planned): string[] => {
  if (target.kind !== 'new chain') return []
  const cost =
    target.store.callee.from === 'carryover'
      ? 'The chain adds about 4 kB gzipped to your bundle'
      : `The chain and ${target.entry} add about 11 kB gzipped to your bundle`
  const paths = gap.noDefaults.map(dotted).join(', ')
  return [
    `this is its first chain of steps. ${cost}, and immer about 5.5 kB if you do not have it yet.`,
    ...(version < check.release.migrations.version
      ? [
          `the chain starts from the released version ${version}, since the raised one would drop what users have stored.`,
        ]
      : []),
    ...(changes.length ? [] : ['no step is needed, since a chain fills in defaults at any depth.']),
    ...(paths
      ? [
          `noDefaults lists ${paths}, so that the defaults put nothing back that a user has taken out.`,
        ]
      : []),
  ]
}

const CORRECTION =
  'If it needs converting, add a convert() to the step, delete the new snapshot, and run this again.'

/** A store's new steps, with the notes and warnings that go with them. */
export const describeStep = ({ task, steps, byHand }: Written): StoreOutcome => {
  const changes = byHand.length ? [] : task.changes
  const examples = changes.flatMap((change) => {
    const example = change.kind === 'convert' && exampleOf(change)
    return example ? [`${dotted(change.path)} is converted: ${example}.`] : []
  })
  const warnings = task.changes.flatMap((change) => {
    const warning = change.kind === 'rename' && meaningWarning(change.path, change.to)
    return warning ? [`${warning} ${CORRECTION}`] : []
  })
  return {
    store: task.name,
    steps,
    notes: [...examples, ...chainNotes(task)],
    warnings,
    written: null,
  }
}

/** The file and line of each place that the developer must finish. */
export const unfinishedPlaces = (changes: FileChange[]): string[] =>
  changes.flatMap(({ file, after }) =>
    after
      .split('\n')
      .flatMap((line, i) => (line.includes(`${UNFINISHED}(`) ? [`${shown(file)}:${i + 1}`] : [])),
  )
