import { settingsIn } from '../records'
import type { Merged } from '../releases/startApp'
import { Panel } from './Panel'
import { SettingsTable } from './SettingsTable'

export function MergePanel({ merged, conflicts }: { merged: Merged; conflicts: string[] }) {
  const columns = [
    { title: 'Record', note: 'left untouched', form: settingsIn(merged.record)?.form },
    { title: '+ Interim', note: 'saved meanwhile', form: settingsIn(merged.interim)?.form },
    { title: '= Merged', note: 'at this start', form: merged.result },
  ]
  return (
    <Panel title="The merge">
      <p>
        While the record could not load, carryover saved to an interim record beside it. Plain
        Zustand saved over it.
      </p>
      <SettingsTable columns={columns} />
      {conflicts.length > 0 && (
        <p className="caution">
          Both changed <code>{conflicts.join(', ')}</code>. The interim record could be another
          person’s, so the record wins whole. With <code>reconcile: 'merge'</code>, an app that has
          one owner gets the rest merged.
        </p>
      )}
    </Panel>
  )
}
