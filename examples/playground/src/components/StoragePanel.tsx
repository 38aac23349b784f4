import { settingsIn, type Texts } from '../records'
import { Panel } from './Panel'
import { type Column, SettingsTable } from './SettingsTable'

function columnOf(title: string, text: string | null): Column {
  const settings = settingsIn(text)
  const note = settings ? `version ${settings.version}` : text ? 'damaged' : 'empty'
  return { title, note, form: settings?.form }
}

export function StoragePanel({ record, interim, plain }: Texts) {
  const columns = [
    columnOf('carryover', record),
    ...(interim ? [columnOf('+ Interim', interim)] : []),
    columnOf('Plain Zustand', plain),
  ]
  return (
    <Panel title="In localStorage now">
      {interim && (
        <p>
          carryover leaves the record as it is, and saves to an interim record beside it. Plain
          Zustand saves over its only record.
        </p>
      )}
      <SettingsTable columns={columns} />
    </Panel>
  )
}
