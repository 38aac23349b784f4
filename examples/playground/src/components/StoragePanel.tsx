import { settingsIn, type Texts } from '../records'
import { Panel } from './Panel'
import { type Column, SettingsTable } from './SettingsTable'

function columnOf(title: string, text: string | null): Column {
  const settings = settingsIn(text)
  const note = settings ? `version ${settings.version}` : text ? 'damaged' : 'empty'
  return { title, note, form: settings?.form }
}

export function StoragePanel({ record, interims, plain }: Texts) {
  const columns = [
    columnOf('carryover', record),
    ...interims.map((text) => columnOf('+ Interim', text)),
    columnOf('Plain Zustand', plain),
  ]
  return (
    <Panel title="In localStorage now">
      {interims.length > 0 && (
        <p>An interim record holds what was changed while the stored data could not load.</p>
      )}
      <SettingsTable columns={columns} />
    </Panel>
  )
}
