import { expect, test } from 'vitest'
import { v2 } from './contract'
import { finish, timedBothSizes } from './timed'

const ann = { user: 'ann', size: 1 }

timedBothSizes((world, host, fullTest) => {
  test.each(['', 'null', '{}', ' null\r\n', '{ }\n', '\uFEFF{}'])(
    'I1 the text %j holds nothing, and is a fresh install',
    async (text) => {
      const w = world()
      w.put(text)
      const app = await w.start()
      expect([app.report().status, app.report().error]).toEqual(['fresh', undefined])
      await app.edit(ann)
      expect([w.stored().state, await finish(app.backups())]).toEqual([ann, []])
    },
  )

  test.each([
    '\0\0\0\0',
    'undefined',
    '[]',
    '[object Object]',
    host.record(ann, 2).slice(0, -3),
    `${host.record(ann, 2)}\0\0`,
    host.record(ann, 'abc'),
  ])('I1 the text %j is corrupt, and can still be had', async (text) => {
    const w = world()
    w.put(text)
    const app = await w.start()
    expect([app.report().error.code, app.state()]).toEqual(['corrupt', v2.defaults])
    await app.edit({ size: 2 })
    expect(await finish(app.backups())).toEqual([['set-aside', text]])
    expect((await w.start()).state()).toEqual({ user: '', size: 2 })
  })

  fullTest('I1 H3 a version such as "abc" is corrupt only with migrations', async () => {
    const w = world()
    w.seed(ann, 'abc')
    const app = await w.start({ defaults: v2.defaults, version: 2 })
    expect([app.report().error, app.state()]).toEqual([undefined, ann])
  })

  test('I1 K6 a record that is only laid out anew is not taken for a change', async () => {
    const w = world()
    w.seed(ann, 2)
    const app = await w.start()
    const fields = Object.entries(JSON.parse(w.text())).reverse()
    w.put(`\uFEFF${JSON.stringify(Object.fromEntries(fields), null, 2).replaceAll('\n', '\r\n')}`)
    await app.edit({ size: 2 })
    expect([w.stored().state, app.report().error]).toEqual([{ ...ann, size: 2 }, undefined])
    expect(await finish(app.backups())).toEqual([])
  })
})
