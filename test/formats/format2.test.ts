import { readFileSync } from 'node:fs'
import { expect, test, vi } from 'vitest'
import { contract, DAY } from '../contract/contract'
import { compatible, lenient, newer, plain, strict, WRITTEN_AT } from './release2'

// What a release has stored must open in every later one. Add samples; never change these.

contract((world) => {
  const thaw = (sample, days = 1) => {
    const w = world()
    const file = new URL(`frozen/${w.host.name}.format-2.json`, import.meta.url)
    const entries = Object.entries(JSON.parse(readFileSync(file, 'utf8'))[sample])
    for (const [key, text] of entries) w.storage.data.set(key, text)
    vi.setSystemTime(WRITTEN_AT + days * DAY)
    return w
  }

  test('format 2: an interim record is used by the release that saved it', async () => {
    const app = await thaw('staleTab').start(plain)
    expect([app.state().notes, app.report().saving]).toEqual([['stale'], 'interim'])
  })

  test('format 2: an interim record is merged against its base', async () => {
    const app = await thaw('staleTab').start({ ...newer, reconcile: 'merge' })
    expect(app.state()).toMatchObject({ user: 'stored', notes: ['stale', 'newer'], size: 3 })
  })

  test('format 2: each backup is listed, and restores', async () => {
    const app = await thaw('staleTab').start({ ...newer, reconcile: 'merge' })
    const backups = await app.handle.listBackups()
    expect(backups.map(({ reason }) => reason)).toEqual(['upgrade', 'upgrade', 'set-aside'])
    expect(backups[2].text).toBe('{"cut')
    await app.handle.restore(backups[1].id)
    expect(app.state()).toMatchObject({ user: 'stored', notes: ['a'], size: 10 })
  })

  test('format 2: a refused value is back with the fix, or goes 30 days after it was noted', async () => {
    expect((await thaw('refused').start(lenient)).state().notes.sort()).toEqual([
      'a',
      'b',
      'too long',
    ])
    const w = thaw('refused', 31)
    await w.start(strict)
    expect(w.stored().state.notes).toEqual(['a', 'b'])
  })

  test('format 2: the stamp says which steps were lacked, and which defaults deleted', async () => {
    const app = await thaw('rolledBack').start(compatible)
    expect(app.state().shares).toEqual({ team: 'edit', stars: 'none' })
  })

  test('format 2: what was imported and reset is not imported again', async () => {
    expect((await thaw('afterReset').start(plain)).report().status).toBe('fresh')
  })
})
