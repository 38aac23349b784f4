import { useEffect } from 'react'
import { fetchConfig, useSettings } from './store'

export function Announcement() {
  const config = useSettings((settings) => settings.config)

  // An expired config is `null` again, so it is fetched as on a first start.
  useEffect(() => {
    if (!config) fetchConfig().catch((error) => console.warn('The config did not load.', error))
  }, [config])

  return config && <aside>{config.announcement}</aside>
}
