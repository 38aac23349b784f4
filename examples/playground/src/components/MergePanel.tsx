import { settingsIn } from '../records'
import type { Merge } from '../releases/updates'
import { Panel } from './Panel'
import { SettingsTable } from './SettingsTable'

export function MergePanel({ record, merge }: { record: string | null; merge: Merge }) {
  const { interims, result, conflicts, isJoined } = merge
  const columns = [
    { title: 'Stored', note: 'left untouched', form: settingsIn(record)?.form },
    ...interims.map((text) => ({
      title: '+ Interim',
      note: 'saved meanwhile',
      form: settingsIn(text)?.form,
    })),
    { title: '= Result', note: 'at the update', form: result },
  ]
  return (
    <Panel title="The merge">
      <p>
        While the stored data could not load, carryover saved changes to an interim record beside
        it. {isJoined ? 'This release joined them.' : 'They could not be joined, so one was used.'}
      </p>
      <SettingsTable columns={columns} />
      {conflicts.length > 0 && (
        <p className="caution">
          Both changed <code>{conflicts.join(', ')}</code>. The copy that gave way was kept as a
          backup.
        </p>
      )}
    </Panel>
  )
}
