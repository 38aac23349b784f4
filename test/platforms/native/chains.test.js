import AsyncStorage from '@react-native-async-storage/async-storage'
import { defineMigrations, rename, upgradeSync } from 'carryover'
import { createMemoryStorage } from 'carryover/testing'
import { start } from './reduxStore'

jest.mock('@react-native-async-storage/async-storage', () =>
  require('@react-native-async-storage/async-storage/jest'),
)

test('a Redux store runs a recipe', async () => {
  await AsyncStorage.setItem('persist:counter', JSON.stringify({ count: '4' }))
  const { store, handle } = start()
  expect((await handle.whenLoaded()).status).toBe('upgraded')
  expect(store.getState().count).toBe(5)
})

test('the testing helpers load', () => {
  const storage = createMemoryStorage()
  storage.setItem('app', '{"state":{"dark":true},"version":0}')
  const migrations = defineMigrations().step('night', rename('dark', 'night'))
  expect(upgradeSync(migrations, JSON.parse(storage.getItem('app'))).state).toEqual({ night: true })
})
