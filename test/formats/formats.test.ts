import { readFileSync } from 'node:fs'
import { expect, test, vi } from 'vitest'
import { contract, DAY } from '../contract/contract'
import { broken, release, WRITTEN_AT } from './release'

// What a release has stored must open in every later one. Add samples; never change these.

contract((world) => {
  const thaw = (sample) => {
    const w = world()
    const file = new URL(`frozen/${w.host.name}.format-1.json`, import.meta.url)
    const entries = Object.entries(JSON.parse(readFileSync(file, 'utf8'))[sample])
    for (const [key, text] of entries) w.storage.data.set(key, text)
    vi.setSystemTime(WRITTEN_AT + DAY)
    return w
  }
  const editor = { wrap: true }

  test('format 1: a record opens with its whole stamp', async () => {
    const w = thaw('everyCopy')
    const onRelease = vi.fn()
    const app = await w.start({ ...release, onRelease, backups: false })
    expect(app.state()).toEqual({ user: 'stored', size: 3, editor })
    expect([app.report().status, onRelease.mock.calls]).toEqual(['current', []])
    expect(w.count('setItem', w.key)).toBe(w.host.savesAfterLoad)
  })

  test.each([{ tag: 'build-2' }, { maxAge: DAY / 2 }])(
    'format 1: a record is invalidated by %o',
    async (invalidate) => {
      const app = await thaw('everyCopy').start({ ...release, invalidate })
      expect(app.report().status).toBe('invalidated')
    },
  )

  test('format 1: an interim record is used, and reconciled', async () => {
    const w = thaw('everyCopy')
    w.storage.fail({ key: w.key, once: true })
    expect((await w.start(release)).state().size).toBe(4)
    expect((await w.start(release)).state().size).toBe(7)
  })

  test('format 1: each kind of backup is listed, and restores', async () => {
    const w = thaw('everyCopy')
    const backups = await (await w.start(broken)).handle.listBackups()
    expect(backups.map(({ reason }) => reason)).toEqual(['recovery', 'upgrade', 'set-aside'])
    expect(backups[2].text).toBe('{"cut')
    const app = await w.start(release)
    await app.handle.restore(backups[0].id)
    expect(app.state()).toEqual({ user: '', size: 2, editor })
    await app.handle.restore(backups[1].id)
    expect(app.state()).toEqual({ user: 'stored', size: 1, editor })
  })

  test('format 1: an import that was under way is finished', async () => {
    const w = thaw('importUnderWay')
    expect((await w.start(release)).state().user).toBe('imported')
    expect(w.storage.data.has('former')).toBe(false)
  })

  test('format 1: what was reset is not imported again', async () => {
    expect((await thaw('afterReset').start(release)).report().status).toBe('fresh')
  })
})
