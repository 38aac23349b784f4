import AsyncStorage from '@react-native-async-storage/async-storage'
import { defineMigrations, rename, upgradeSync } from 'carryover'
import { createMemoryStorage } from 'carryover/testing'
import { apps } from './everyEntry'

jest.mock('@react-native-async-storage/async-storage', () =>
  require('@react-native-async-storage/async-storage/jest'),
)

test.each(Object.entries(apps))('a store on %s runs a recipe', async (_, { stored, start }) => {
  await AsyncStorage.setItem(...stored)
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
