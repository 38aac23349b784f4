import { persist } from 'carryover/zustand/lite'
import { create } from 'zustand'
import { migrations } from './migrations'
import { configSchema, type Settings } from './schema'

const DAY = 24 * 60 * 60 * 1000

export const useSettings = create<Settings>()(
  persist((): Settings => ({ theme: 'system', fontSize: 16, config: null }), {
    name: 'preferences',
    migrations,
    // A start that finds the config over a day old resets it to `null`. The settings stay.
    invalidate: { paths: ['config'], maxAge: DAY },
  }),
)

export async function fetchConfig(): Promise<void> {
  const response = await fetch('config.json', { cache: 'no-store' })
  useSettings.setState({ config: configSchema.parse(await response.json()) })
}
