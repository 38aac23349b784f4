import { Announcement } from './Announcement'
import { SettingsForm } from './SettingsForm'
import { StorageStatus } from './StorageStatus'
import { useSettings } from './store'

export function App() {
  const { theme, fontSize } = useSettings()
  return (
    <main data-theme={theme} style={{ fontSize }}>
      <h1>Settings</h1>
      <Announcement />
      <SettingsForm />
      <StorageStatus />
    </main>
  )
}
