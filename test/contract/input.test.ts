import { convert, defineMigrations } from 'carryover'
import { expect, test, vi } from 'vitest'
import { z } from 'zod'
import { contract, v2 } from './contract'

const hostOnly = { defaults: v2.defaults, version: 2 }

contract((world) => {
  const nested = (w, levels) =>
    w.put(
      w.host
        .record({ user: 'a', deep: [1234] }, 1)
        .replace('[1234]', `${'['.repeat(levels)}${']'.repeat(levels)}`),
    )

  for (const [kind, release] of Object.entries({ migrations: v2, 'host options': hostOnly })) {
    test(`I1 with ${kind}, an empty string is a fresh install`, async () => {
      const w = world()
      w.put('')
      expect((await w.start(release)).report().status).toBe('fresh')
    })

    test.each([
      ...['undefined', '[]', '7', '"text"', '\0\0\0\0'].map((text) => [text, () => text]),
      ['cut-off JSON', (host) => host.record({ user: 'a' }, 2).slice(0, -3)],
      ...(release === v2 ? ['abc', true] : []).map((version) => [
        `a version ${version}`,
        (host) => host.record({ user: 'a' }, version),
      ]),
      ['a damaged stamp', (host) => host.record({ user: 'a' }, 2, 'abc')],
    ])(`I1 with ${kind}, %j is corrupt, and can still be had`, async (_, make) => {
      const w = world()
      const text = w.put(make(w.host))
      const app = await w.start(release)
      expect([app.report().error.code, app.state()]).toEqual(['corrupt', v2.defaults])
      await app.edit({ size: 1 })
      expect(await app.backups()).toEqual([['set-aside', text]])
    })

    test(`I1 with ${kind}, a byte-order mark, line ends and key order change nothing`, async () => {
      const w = world()
      const fields = Object.entries(JSON.parse(w.host.record({ user: 'a', size: 1 }, 2))).reverse()
      w.put(
        `\uFEFF${JSON.stringify(Object.fromEntries(fields), null, '\t').replaceAll('\n', '\r\n')}\r\n`,
      )
      const app = await w.start(release)
      expect([app.report().status, app.state()]).toEqual(['current', { user: 'a', size: 1 }])
    })

    test(`I2 with ${kind}, nesting that would overflow the stack is too large`, async () => {
      const w = world()
      const text = nested(w, 100_000)
      const app = await w.start(release)
      await app.edit({ size: 1 })
      expect([app.report().error.code, w.text()]).toEqual(['too-large', text])
    })

    test(`I3 with ${kind}, __proto__ and constructor stay data`, async () => {
      const w = world()
      const user = '{"__proto__":{"polluted":true},"constructor":{"prototype":{"polluted":true}}}'
      w.seed({ user: JSON.parse(user) }, 2)
      const app = await w.start({ ...release, defaults: { user: {}, size: 10 } })
      await app.edit({ size: 1 })
      expect(JSON.stringify(w.stored().state.user)).toBe(user)
      expect([app.state().user.polluted, {}.polluted]).toEqual([undefined, undefined])
    })
  }

  test('K5 a stamp of a later format is newer', async () => {
    const w = world()
    w.seed({ user: 'a' }, 2, { format: 2 })
    expect((await w.start()).report()).toMatchObject({ status: 'newer', saving: 'interim' })
  })

  test('I2 a long text of nothing but nesting is too large before it is parsed', async () => {
    const w = world()
    w.put('['.repeat(17e6))
    expect((await w.start()).report().error.code).toBe('too-large')
  })

  test('I2 1,000 levels are fine', async () => {
    const w = world()
    nested(w, 1000)
    const app = await w.start()
    expect(await app.edit({ size: 1 })).toMatchObject({ status: 'upgraded', saving: 'record' })
    expect(w.text()).toContain('['.repeat(1000))
  })

  test('I2 a record over 128 MB is not parsed, and a state that large is not saved', async () => {
    const w = world()
    const huge = 'x'.repeat(128e6 + 1)
    w.put(huge)
    const parse = vi.spyOn(JSON, 'parse')
    const app = await w.start()
    expect([app.report().error.code, parse.mock.calls.length]).toEqual(['too-large', 0])
    await app.handle.reset()
    const { error } = await app.edit({ user: huge })
    expect([error.code, w.storage.data.size]).toEqual(['too-large', 0])
  })

  test.each([
    ['corrupt', defineMigrations(), (text) => text.replace('}', 'SECRET')],
    [
      'step-failed',
      defineMigrations().step(
        's',
        convert('list.*', (item) => JSON.parse(item)),
      ),
    ],
    [
      'invalid',
      defineMigrations().validate(
        z.object({ list: z.array(z.string().refine(() => false, 'SECRET')) }),
      ),
    ],
  ])(
    'I4 a report of %s, and its log line, hold no stored value',
    async (code, migrations, damage = String) => {
      const w = world()
      const log = vi.spyOn(console, 'error').mockImplementation(() => {})
      w.put(damage(w.host.record({ list: ['SECRET'] }, 0)))
      const options = {
        defaults: { list: [] },
        migrations,
        onInvalid: 'reject',
        onReport: undefined,
      }
      const { error, ...report } = (await w.start(options)).report()
      const { cause, ...safe } = error
      expect([safe.code, cause]).toEqual([code, expect.anything()])
      expect(safe.path).toBe(code === 'corrupt' ? undefined : 'list.0')
      expect(log.mock.calls).toEqual([[expect.stringContaining(safe.message)]])
      expect(JSON.stringify([report, safe, log.mock.calls])).not.toContain('SECRET')
    },
  )
})
