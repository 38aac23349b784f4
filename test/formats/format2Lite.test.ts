import { readFileSync } from 'node:fs'
import { expect, test, vi } from 'vitest'
import { bothSizes, DAY } from '../contract/contract'
import { compatible, newer, plain, WRITTEN_AT } from './release2'
import { brokenLite, fixedLite, LITE_WRITTEN_AT } from './releaseLite'

// What either size has stored must open in both, in every later release. Never change these samples.

const read = (name) =>
  JSON.parse(readFileSync(new URL(`frozen/${name}.json`, import.meta.url), 'utf8'))

bothSizes((world) => {
  const thaw = (entries, time) => {
    const w = world()
    for (const [key, text] of Object.entries(entries)) w.storage.data.set(key, text)
    vi.setSystemTime(time)
    return w
  }
  const fromLite = (days) =>
    thaw(read(`${world().host.name}.format-2-lite`), LITE_WRITTEN_AT + days * DAY)
  const fromFull = (sample) => thaw(read(`${world().host.name}.format-2`)[sample], WRITTEN_AT + DAY)
  const withoutImport = ({ importFrom, ...options }) => options

  test("format 2: a lite store's interim record is used by the release that saved it", async () => {
    expect((await fromLite(2).start(brokenLite)).state().user).toBe('meanwhile')
  })

  test("format 2: a lite store's record and backup open, and its interim record is kept", async () => {
    const app = await fromLite(2).start(fixedLite)
    expect(app.state()).toEqual({ user: 'stored', rates: 'old', feed: 'new' })
    expect(app.report().recovery).toMatchObject({ kept: 'record', reason: 'no-base' })
    expect(await app.backups()).toEqual(
      expect.arrayContaining([
        ['set-aside', '{"cut'],
        ['recovery', expect.stringContaining('meanwhile')],
      ]),
    )
  })

  test('format 2: the stamp gives each path its age', async () => {
    expect((await fromLite(4).start(fixedLite)).state()).toEqual({
      user: 'stored',
      rates: null,
      feed: 'new',
    })
  })

  test("format 2: the full entry's interim record, backups and stamp open in both sizes", async () => {
    expect((await fromFull('staleTab').start(withoutImport(plain))).state().notes).toEqual([
      'stale',
    ])
    const w = fromFull('staleTab')
    await w.start(withoutImport(newer))
    for (const text of ['stale', 'newer', '{"cut']) expect(w.everything()).toContain(text)
    const app = await fromFull('rolledBack').start(withoutImport(compatible))
    expect(app.state().shares).toEqual({ team: 'edit', stars: 'none' })
  })
})
