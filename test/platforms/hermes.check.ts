import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, inject, test } from 'vitest'
import { at } from './apps'
import { hasHermes, runOnHermes, withGlobals } from './hermes/runOnHermes.mjs'
import { bundleWithMetro, EXPORTS } from './metro'
import { DEFAULTS, UPGRADED } from './states.js'

const STORES = ['zustand, sync', 'zustand, async', 'redux, sync', 'redux, async']

describe.runIf(hasHermes).each(EXPORTS)('on Hermes, with package exports %s', (exports) => {
  let seen
  beforeAll(async () => {
    const { code } = await bundleWithMetro(at('hermes/histories.js'), {
      exports,
      // The VM that npm has is older than React Native's, and needs more of the syntax compiled.
      profile: 'default',
      serializer: { getPolyfills: () => [] },
    })
    const file = join(inject('scratch'), `hermes-${exports}.js`)
    writeFileSync(file, withGlobals(code))
    seen = runOnHermes(file)
  })

  describe.each(STORES)('%s', (store) => {
    test("S1 the plain host's record is upgraded once", () => {
      const loaded = { state: UPGRADED, saving: 'record', error: null }
      expect(seen[store].upgraded).toEqual({ ...loaded, status: 'upgraded' })
      expect(seen[store].restarted).toEqual({ ...loaded, status: 'current' })
    })

    test('K2 a step that throws leaves the record, and what the user does next is kept', () => {
      const { failed, failedAgain, records } = seen[store]
      const report = { status: 'failed', saving: 'interim', error: 'step-failed' }
      expect(failed).toEqual({ ...report, state: DEFAULTS })
      expect(failedAgain).toEqual({
        ...report,
        state: { ...DEFAULTS, look: { dark: false, size: 20 } },
      })
      expect(records.before).toContain('Grüße')
      expect(records.after).toBe(records.before)
    })

    test('K4 the fixed release has the old data, and what the user did meanwhile', () => {
      expect(seen[store].recovered).toEqual({
        status: 'upgraded',
        error: null,
        saving: 'record',
        state: { ...UPGRADED, look: { dark: true, size: 20 } },
      })
    })
  })
})
