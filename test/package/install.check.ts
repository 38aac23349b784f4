import { beforeAll, describe, expect, inject, test } from 'vitest'
import { version } from '../../package.json'
import { createApp, fixture } from './app'
import { JOBS, LOADERS, runJob, SAVED } from './job'
import { NEWEST } from './versions'

const CONFIG = `
import { defaults, migrations } from './migrations'
export default { stores: { settings: { migrations, defaults } } }`

describe.each(['tarball', 'gitUrl'] as const)('installed from the %s', (source) => {
  let app: Awaited<ReturnType<typeof createApp>>
  beforeAll(async () => {
    app = await createApp({ ...NEWEST, carryover: inject(source) })
  })

  describe.each(Object.keys(LOADERS))('under %s', (loader) => {
    test.each(JOBS)('%s does its job', async (name) => {
      expect(await runJob(app, loader, name)).toEqual(SAVED)
    })
  })

  test('the command records a release, upgrades a record, and finds a harmful change', async () => {
    const carryover = (...args) => app.run('node_modules/.bin/carryover', ...args)
    app.write('carryover.config.ts', CONFIG)
    app.write('migrations.ts', fixture('migrations.ts'))
    app.write('record.json', { state: { dark: true, tasks: [] }, version: 0 })

    expect((await carryover('--version')).trim()).toBe(version)
    await carryover('snapshot')
    await carryover('check')
    expect(JSON.parse(await carryover('upgrade', 'record.json'))).toMatchObject({
      state: { look: { dark: true, fontSize: 16 } },
      version: 3,
    })

    app.write('migrations.ts', fixture('migrations.ts').replace('group-look', 'renamed'))
    await expect(carryover('check')).rejects.toThrow('group-look')
  })
})
