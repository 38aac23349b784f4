import { describe, expect } from 'vitest'
import { test } from './fixtures'
import { EXITS } from './lastChange.mjs'
import { openNotes, PLACES } from './notes.mjs'

const STORES = PLACES.flatMap((place) =>
  [false, true].map((hasSync) => ({ ...place, hasSync, key: 'notes' })),
)

/** A window of release 1, after a tab of release 2 has upgraded the record and added to it. */
async function openStale(context, store, later = {}) {
  const home = await openNotes(context)
  const stale = await home.openWindow()
  await stale.start(store)
  await stale.addAndWait('Shared')

  const updated = await openNotes(context)
  // localStorage, like the news, reaches another tab's process a moment later.
  await expect.poll(() => updated.text(store)).toContain('Shared')
  await updated.start({ ...store, ...later, release: 2 })
  await updated.addAndWait('New')
  const upgraded = await updated.text(store)
  await expect.poll(() => stale.text(store)).toBe(upgraded)
  await updated.page.close()

  const notesAtNextStart = async () => {
    await home.start({ ...store, release: 2 })
    return (await home.notes()).toSorted()
  }
  return { stale, upgraded, notesAtNextStart }
}

describe.each(STORES)('a stale tab of $host on $storage, with sync: $hasSync', (store) => {
  async function expectSparedAndMerged({ stale, upgraded, notesAtNextStart }) {
    await stale.add('Stale')
    await expect.poll(stale.report).toMatchObject({ status: 'newer', saving: 'interim' })
    await stale.flush()
    expect(await stale.text(store)).toBe(upgraded)
    expect(await notesAtNextStart()).toEqual(['New', 'Shared', 'Stale'])
  }

  test('K6 K4 spares a newer record, and its work is merged at the next start', async ({
    context,
  }) => {
    await expectSparedAndMerged(await openStale(context, store))
  })

  // Otherwise nothing gives a save a reason to read first.
  if (store.hasSync || store.storage !== 'IndexedDB') {
    test('K6 K4 does so with no BroadcastChannel', async ({ context }) => {
      await context.addInitScript('delete globalThis.BroadcastChannel')
      await expectSparedAndMerged(await openStale(context, store))
    })
  }

  if (store.storage === 'IndexedDB') {
    test('K6 K4 does so where the newer tab changed its state during its load', async ({
      context,
    }) => {
      await expectSparedAndMerged(await openStale(context, store, { isEager: true }))
    })
  }

  for (const exit of EXITS) {
    test(`K6 spares it with a change just before a ${exit}`, async ({ context }) => {
      const { stale, notesAtNextStart } = await openStale(context, store)
      await stale.addAndLeave('Stale', exit)
      // A save to the interim record reads first, and IndexedDB may not answer a page that is going.
      const kept = store.storage === 'IndexedDB' ? ['New', 'Shared'] : ['New', 'Shared', 'Stale']
      expect(await notesAtNextStart()).toEqual(expect.arrayContaining(kept))
    })
  }
})
