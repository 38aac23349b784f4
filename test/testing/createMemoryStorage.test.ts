import { createMemoryStorage } from 'carryover/testing'
import { afterEach, describe, expect, test, vi } from 'vitest'

afterEach(() => vi.useRealTimers())

describe.each([false, true])('with async: %s', (async) => {
  const create = () => createMemoryStorage({ async, entries: { a: '1', b: '2' } })
  const attempt = async (call: () => unknown) => call()

  test('stores, removes and logs', async () => {
    const storage = create()
    expect(storage.getItem('a') instanceof Promise).toBe(async)
    await storage.setItem('c', '3')
    await storage.removeItem('a')
    expect(await storage.getItem('a')).toBeNull()
    expect(Object.fromEntries(storage.data)).toEqual({ b: '2', c: '3' })
    expect(storage.calls).toEqual([
      { operation: 'getItem', key: 'a' },
      { operation: 'setItem', key: 'c', value: '3' },
      { operation: 'removeItem', key: 'a' },
      { operation: 'getItem', key: 'a' },
    ])
  })

  test('fails only the chosen operation and key, until healed', async () => {
    const storage = create()
    const error = new Error('disk')
    storage.fail({ operation: 'setItem', key: 'a', error })
    await expect(attempt(() => storage.setItem('a', 'x'))).rejects.toBe(error)
    await expect(attempt(() => storage.setItem('a', 'x'))).rejects.toBe(error)
    await storage.setItem('b', 'x')
    expect(await storage.getItem('a')).toBe('1')
    storage.heal()
    await storage.setItem('a', 'x')
    expect(storage.data.get('a')).toBe('x')
  })

  test('fails once', async () => {
    const storage = create()
    storage.fail({ once: true })
    await expect(attempt(() => storage.getItem('a'))).rejects.toThrow('getItem("a")')
    expect(await storage.getItem('a')).toBe('1')
  })

  test('when full, refuses growth and takes what fits', async () => {
    const storage = create()
    storage.fill({ room: 1 })
    await storage.setItem('a', '12')
    await expect(attempt(() => storage.setItem('a', '123'))).rejects.toMatchObject({
      name: 'QuotaExceededError',
    })
    expect(storage.data.get('a')).toBe('12')
    await storage.removeItem('b')
    await storage.setItem('a', '1234')
  })

  test('looks empty until that fault is ended, and leaves other faults', async () => {
    const storage = create()
    const unlock = storage.lookEmpty()
    storage.fail({ key: 'b' })
    expect(await storage.getItem('a')).toBeNull()
    unlock()
    expect(await storage.getItem('a')).toBe('1')
    await expect(attempt(() => storage.getItem('b'))).rejects.toThrow()
  })
})

test('lags for a time', async () => {
  vi.useFakeTimers()
  const storage = createMemoryStorage({ async: true })
  storage.lag({ ms: 100 })
  void storage.setItem('a', '1')
  await vi.advanceTimersByTimeAsync(99)
  expect(storage.data.size).toBe(0)
  await vi.advanceTimersByTimeAsync(1)
  expect(storage.data.size).toBe(1)
})

test.each(['ended', 'healed'])('holds a call until the lag is %s', async (how) => {
  const storage = createMemoryStorage({ async: true, entries: new Map([['a', '0']]) })
  const end = storage.lag({ once: true })
  const slow = storage.setItem('a', 'slow')
  await storage.setItem('a', 'quick')
  expect(storage.data.get('a')).toBe('quick')
  if (how === 'ended') end()
  else storage.heal()
  await slow
  expect(storage.data.get('a')).toBe('slow')
})

test('a sync storage refuses to lag', () => {
  expect(() => createMemoryStorage().lag()).toThrow('async: true')
})
