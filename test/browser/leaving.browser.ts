import { describe, expect } from 'vitest'
import { test } from './fixtures'
import { countKept, EXITS, prepare, SITUATIONS } from './lastChange.mjs'
import { openNotes, PLACES } from './notes.mjs'

// A page that is going races its last write to IndexedDB, and on a busy machine the plain host loses
// some too. So one test shows that both enter that race alike, and the other allows for chance.
// `npm run bench:browser -- --leaving` has larger counts.

describe.each(PLACES)('the last change, on $host and $storage', (place) => {
  if (place.storage === 'IndexedDB') {
    test('H1 is written with no call before it', async ({ context }) => {
      const [home, tab] = [await openNotes(context), await openNotes(context)]
      for (const [title, situation] of Object.entries(SITUATIONS)) {
        for (const isPlain of [true, false]) {
          const store = await prepare(tab, home, { ...place, isPlain }, situation)
          // Redux saves on a timer after a load. IndexedDB answers a read once that write has ended.
          await tab.page.evaluate(() => new Promise((resolve) => setTimeout(resolve, 20)))
          await tab.text(store)
          expect(await tab.addAndWait('Last'), title).toEqual(['setItem'])
        }
      }
    })
  }

  for (const exit of EXITS) {
    test(`H1 is kept as on the plain host, just before a ${exit}`, async ({ context }) => {
      const trials = place.storage === 'IndexedDB' ? 4 : 1
      let [ours, theirs] = [0, 0]
      for (const situation of Object.values(SITUATIONS)) {
        const kept = await countKept(context, { place, situation, exit, trials })
        ours += kept[0]
        theirs += kept[1]
      }
      expect(theirs).toBeGreaterThan(0)
      expect(ours).toBeGreaterThanOrEqual(place.storage === 'IndexedDB' ? theirs / 2 : theirs)
    })
  }
})
