import { expect, test, vi } from 'vitest'
import { bothSizes, broken, settled, v2, wording } from './contract'

const old = { name: 'ann', size: 1 }
const ann = { user: 'ann', size: 1 }

bothSizes((world) => {
  test.each(['Resource::kQuotaBytesPerItem quota exceeded', 'QUOTA_BYTES_PER_ITEM quota exceeded'])(
    'H4 "%s" costs no backup, even for a moment',
    async (message) => {
      const w = world()
      w.put('{"cut')
      const app = await w.start()
      w.storage.fail({ operation: 'setItem', key: w.key, error: new Error(message) })
      expect((await app.edit({ size: 2 })).error.code).toBe('write-failed')
      expect([w.count('removeItem'), w.everything()]).toEqual([0, expect.stringContaining('cut')])
    },
  )

  test('K8 a failed write is a report, which the next save clears', async () => {
    const w = world()
    const app = await w.start()
    const heal = w.storage.fail({ operation: 'setItem' })
    expect((await app.edit({ size: 2 })).error.code).toBe('write-failed')
    heal()
    expect((await app.handle.flush()).error).toBeUndefined()
    expect(w.stored().state.size).toBe(2)
  })

  test('K10 a reset that the storage refuses is a report, and memory is reset all the same', async () => {
    const w = world()
    w.seed(ann, 2)
    const app = await w.start()
    w.storage.fail({ operation: 'removeItem' })
    expect([(await app.handle.reset()).error.code, app.state()]).toEqual([
      'write-failed',
      v2.defaults,
    ])
  })

  test('K11 whenLoaded() gives one promise for one load', async () => {
    const w = world()
    const { handle } = w.create()
    const first = handle.whenLoaded()
    expect((await first).key).toBe(w.key)
    expect(handle.whenLoaded()).toBe(first)
    await handle.retry()
    expect(handle.whenLoaded()).not.toBe(first)
  })

  test('I4 in development, an upgrade is logged in one line, unless the app takes reports', async () => {
    const w = world()
    const info = vi.spyOn(console, 'info').mockImplementation(() => {})
    for (const options of [v2, { ...v2, onReport: undefined }]) {
      w.seed(old, 0)
      await w.start(options)
      await w.start(options)
    }
    const line = `carryover: "${w.key}" upgraded from version 0 to 2 (size, user)`
    expect(info.mock.calls).toEqual(process.env.SHORT_MESSAGES ? [] : [[line]])
  })

  test('I4 every line that is logged names its store', async () => {
    const w = world()
    const error = vi.spyOn(console, 'error').mockImplementation(() => {})
    w.seed(old, 1)
    const app = await w.start({ ...broken, onReport: undefined })
    app.handle.subscribe(() => app.no.such)
    await app.handle.reset()
    await settled()
    expect(error.mock.calls[0][0]).toContain(wording('step-failed', 'fix the step'))
    expect(error.mock.calls.map(([line]) => line.startsWith(`carryover (${w.key}):`))).toEqual([
      true,
      true,
    ])
  })
})
