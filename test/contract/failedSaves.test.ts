import { expect, test, vi } from 'vitest'
import { broken, contract, isAcknowledged, settled, v1, v2 } from './contract'

// A change that has not been saved is never said to be, and is tried again.

contract((world) => {
  test('K1 flush() does not acknowledge a change that a later load is holding', async () => {
    const w = world()
    const app = await w.start()
    const retrying = app.handle.retry()
    await null
    const report = await app.edit({ user: 'Ada' })
    const stored = w.everything()
    await retrying
    if (isAcknowledged(report)) expect(stored).toContain('Ada')
  })

  test('K8 a change that could not be saved is saved once retry() finds the key empty', async () => {
    const w = world()
    w.storage.fail({ operation: 'getItem', key: w.key, once: true })
    const app = await w.start()
    w.storage.fill()
    await app.edit({ user: 'Ada' })
    await app.handle.retry()
    w.storage.heal()
    await app.handle.flush()
    expect(w.everything().includes('Ada')).toBe(app.state().user === 'Ada')
  })

  test('K8 a failed save is reported although a record has appeared', async () => {
    const w = world()
    const app = await w.start()
    w.seed({ user: 'Ada', size: 10 }, 2)
    w.storage.fill()
    await app.edit({ user: 'Grace' })
    expect(app.reports.map(({ error }) => error?.code)).toContain('write-failed')
  })

  test('K8 an unsaved change outlasts two loads that overlap', async () => {
    const w = world()
    w.seed({ name: 'stored' }, 1)
    let gate
    const migrations = v1.migrations.step('user', async (draft) => {
      await gate
      return draft.no.field
    })
    const app = await w.start({ ...v2, migrations })
    const heal = w.storage.fail({ operation: 'setItem' })
    await app.edit({ user: 'unsaved' })
    gate = new Promise(() => {})
    app.handle.retry()
    await settled()
    gate = undefined
    heal()
    await app.handle.retry()
    expect(w.everything()).toContain('unsaved')
  })
})

contract(
  (world) => {
    test('K1 flush() during a load does not resolve before the held change is saved', async () => {
      const w = world()
      w.put('{"cut off')
      const resume = w.storage.lag({ operation: 'setItem', once: true })
      const app = w.create()
      await settled()
      const flushing = app.edit({ user: 'Ada' })
      const resumeSave = w.storage.lag({ operation: 'setItem', key: w.key })
      resume()
      const early = await Promise.race([flushing, settled()])
      resumeSave()
      expect(early && isAcknowledged(early)).toBeFalsy()
    })

    test('K8 a save that fails once a late read has arrived is reported', async () => {
      const w = world()
      w.seed({ user: 'Ada', size: 10 }, 2)
      const arrive = w.storage.lag({ key: w.key })
      vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
      const app = w.create({ ...v2, timeout: 100 })
      await vi.advanceTimersByTimeAsync(100)
      w.storage.fill()
      const resume = w.storage.lag({ operation: 'setItem' })
      const saving = app.edit({ user: 'Grace' })
      await settled()
      arrive()
      await settled()
      resume()
      await saving
      await settled()
      expect(app.reports.map(({ error }) => error?.code)).toContain('write-failed')
    })

    test('K8 flush() does not acknowledge a change that a late read has yet to save', async () => {
      const w = world()
      const arrive = w.storage.lag({ operation: 'getItem', key: w.key })
      vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
      const app = w.create({ ...v2, timeout: 100 })
      await vi.advanceTimersByTimeAsync(100)
      w.storage.fail({ operation: 'setItem', key: `${w.key}-carryover-0` })
      const resume = w.storage.lag({ operation: 'setItem', once: true })
      const flushing = app.edit({ user: 'Ada' })
      await settled()
      w.storage.lag({ operation: 'setItem', key: w.key })
      arrive()
      await settled()
      resume()
      await vi.advanceTimersByTimeAsync(1000)
      const early = await Promise.race([flushing, settled()])
      expect(!!early && isAcknowledged(early)).toBe(w.everything().includes('Ada'))
    })

    test('K8 a failed save is reported after a reset that timed out', async () => {
      const w = world()
      const app = await w.start({ ...v2, timeout: 100 })
      vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
      const resume = w.storage.lag({ operation: 'removeItem' })
      await app.edit({ user: 'Ada' })
      const resetting = app.handle.reset()
      await vi.advanceTimersByTimeAsync(1000)
      expect((await resetting).error).toBeDefined()
      resume()
      await settled()
      w.storage.fill()
      expect((await app.edit({ user: 'Grace'.repeat(9) })).error?.code).toBe('write-failed')
    })

    test('K8 a save that fails after a load has stopped waiting for it is tried again', async () => {
      const w = world()
      w.seed({ name: 'Ada', size: 10 }, 1)
      const app = await w.start({ ...broken, timeout: 100 })
      vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
      const resume = w.storage.lag({ operation: 'setItem' })
      app.edit({ user: 'Grace' })
      await settled()
      app.handle.retry()
      await vi.advanceTimersByTimeAsync(1000)
      w.storage.fail({ operation: 'setItem', once: true })
      resume()
      await settled()
      await app.handle.flush()
      expect(app.state().user).toBe('Grace')
      expect(w.everything()).toContain('Grace')
    })
  },
  ['async'],
)
