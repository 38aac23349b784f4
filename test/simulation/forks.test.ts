import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { withClock } from './clock'
import { createChannels, openPage } from './page'
import { SHARED_STORAGES } from './sharedStorage'

// Tabs with `sync` that save at the same moment.

const note = (id) => ({ id })

const twoTabs = ({ host, storage: kind, newsDelay, saveEvery }, play, schema?) =>
  withClock(async (clock) => {
    let writes = 0
    const storageOf = SHARED_STORAGES[kind](() => ++writes)
    const channelOf = createChannels(newsDelay)
    const open = async () => {
      let channel
      const { startGuarded } = openPage(
        class extends channelOf({}) {
          constructor() {
            super()
            channel = this
          }
        },
      )
      // The page has no window, and a message with only a key does what a `storage` event does.
      const storage = storageOf((key) => channel.onmessage({ data: { key } }))
      const setup = { host, chain: true, sync: true, saveEvery, accounts: 1 }
      const app = startGuarded({ setup }, { release: { version: 0 }, schema, storage })
      await clock.settle()
      return {
        ...app,
        has: (id) => app.state().notes.some((each) => each.id === id),
        add: (id) => app.set({ notes: [...app.state().notes, note(id)] }),
        remove: (id) => app.set({ notes: app.state().notes.filter((each) => each.id !== id) }),
      }
    }
    const [first, second] = [await open(), await open()]
    first.set({ user: 'Ada', notes: [note('old')] })
    await clock.settle()
    writes = 0
    await play(first, second, clock)
    await clock.settle()
    const outcome = { writes, ...first.state(), ids: first.state().notes.map(({ id }) => id) }
    expect(second.state()).toEqual(first.state())
    expect((await open()).state()).toEqual(first.state())
    return { ...outcome, ids: outcome.ids.toSorted() }
  })

const SETUPS = ['zustand', 'redux'].flatMap((host) =>
  Object.keys(SHARED_STORAGES).flatMap((storage) =>
    [0, 20].map((newsDelay) => ({ host, storage, newsDelay })),
  ),
)

describe.each(SETUPS)(
  'two tabs of $host on $storage storage, with news in $newsDelay ms',
  (setup) => {
    const atOnce = (play, schema?) => twoTabs(setup, play, schema)

    test('F4 keep both changes, at the cost of one more write', async () => {
      const outcome = await atOnce((first, second) => {
        first.add('a')
        second.set({ cache: { b: note('b') } })
      })
      expect(outcome).toMatchObject({ ids: ['a', 'old'], cache: { b: note('b') }, writes: 3 })
    })

    test('F4 keep a deletion', async () => {
      const { ids } = await atOnce((first, second) => {
        first.set({ notes: [] })
        second.add('b')
      })
      expect(ids).toEqual(['b'])
    })

    test.each([0, 1, 3, 6])('F4 keep each of a run of changes, %i ms apart', async (gap) => {
      const { ids } = await atOnce(async (first, second, clock) => {
        for (const round of [1, 2, 3]) {
          first.add(`a${round}`)
          second.add(`b${round}`)
          if (gap) await clock.pass(gap)
        }
      })
      expect(ids).toEqual(['a1', 'a2', 'a3', 'b1', 'b2', 'b3', 'old'])
    })

    test('M3 agree on the later of two changes to one value', async () => {
      const outcome = await atOnce((first, second) => {
        first.set({ query: 'tea' })
        second.set({ query: 'coffee' })
      })
      expect(outcome).toMatchObject({ query: 'coffee', writes: 2 })
    })

    test.each(['earlier', 'later'])('M4 a logout wins whole where it is the %s', async (order) => {
      const outcome = await atOnce((first, second) => {
        if (order === 'later') second.add('b')
        first.set({ user: '', notes: [] })
        if (order === 'earlier') second.add('b')
      })
      expect(outcome).toMatchObject({ user: '', ids: [] })
    })

    test('M1 keep the stored change where the schema refuses both together', async () => {
      const schema = z.looseObject({ notes: z.array(z.looseObject({})).max(2) })
      const { ids } = await atOnce((first, second) => {
        first.add('a')
        second.add('b')
      }, schema)
      expect(ids).toEqual(['b', 'old'])
    })

    test('F4 a change that the other tab has seen and undone stays undone', async () => {
      const outcome = await atOnce(async (first, second, clock) => {
        for (const _ of [1, 2]) {
          first.add('a')
          await clock.pass(50)
          second.remove('a')
          await clock.pass(50)
        }
        second.add('b')
      })
      expect(outcome).toMatchObject({ ids: ['b', 'old'], writes: 5 })
    })

    test.each([
      ['has been made again', (_, second) => second.remove('a'), ['b', 'old']],
      ['has won over another', (first) => first.remove('b'), ['a', 'old']],
    ])('F4 a change that %s can be undone at once by the other tab', async (_, undo, kept) => {
      const { ids } = await atOnce(async (first, second, clock) => {
        first.add('a')
        second.add('b')
        await clock.pass(100)
        undo(first, second)
      })
      expect(ids).toEqual(kept)
    })

    test.each([0, 1, 2])(
      'F4 a lost change that its own tab undoes %i ms later stays undone',
      async (gap) => {
        const { ids } = await atOnce(async (first, second, clock) => {
          first.add('a')
          second.add('b')
          if (gap) await clock.pass(gap)
          if (first.has('a')) first.remove('a')
          else first.add('gone before it was undone')
        })
        expect(ids.includes('a')).toBe(ids.includes('gone before it was undone'))
        expect(ids).toContain('b')
      },
    )

    test('F4 a note that is added after a lost change can be deleted at any moment', async () => {
      for (let gap = 0; gap < 25; gap++) {
        const { ids } = await atOnce(async (first, second, clock) => {
          first.add('a')
          second.add('b')
          await clock.pass(3)
          first.add('c')
          await clock.pass(gap)
          first.remove('c')
        })
        expect(ids, `after ${gap} ms`).toEqual(['a', 'b', 'old'])
      }
    })

    test('F4 F5 that goes for a deletion which is waiting to be saved', async () => {
      const { ids } = await twoTabs({ ...setup, saveEvery: true }, async (first, second, clock) => {
        first.add('a')
        second.add('b')
        for (const tab of [first, second]) tab.flush()
        await clock.pass(3)
        first.add('c')
        first.flush()
        await clock.pass(10)
        first.remove('c')
      })
      expect(ids).toEqual(['a', 'b', 'old'])
    })

    test('F4 the other tab can delete it too, as soon as it shows it', async () => {
      const { ids } = await atOnce(async (first, second, clock) => {
        first.add('a')
        second.add('b')
        await clock.pass(3)
        first.add('c')
        for (let ms = 0; ms < 100 && !second.has('c'); ms++) await clock.pass(1)
        second.add('d')
        second.remove('c')
      })
      expect(ids).toEqual(['a', 'b', 'd', 'old'])
    })

    test('F4 a return to an earlier text loses no write', async () => {
      const { ids } = await atOnce(async (first, second, clock) => {
        for (const change of [
          () => first.add('a'),
          () => second.add('b'),
          () => second.add('c'),
          () => second.remove('b'),
          () => first.remove('c'),
        ]) {
          change()
          await clock.pass(5)
          await clock.pass(setup.storage === 'queued' ? 40 : 0)
        }
      })
      expect(ids).toEqual(['a', 'old'])
    })

    test('K7 what a restore has replaced is not made again', async () => {
      const { ids } = await atOnce(async (first, second, clock) => {
        const text = second.exportText()
        await clock.pass(50)
        first.add('a')
        await clock.pass(50)
        second.importText(await text)
        await clock.pass(50)
        second.add('b')
      })
      expect(ids).toEqual(['b', 'old'])
    })

    test('K10 nor is what a reset has removed', async () => {
      const outcome = await atOnce(async (first, second, clock) => {
        first.add('a')
        second.add('b')
        await clock.pass(3)
        first.reset()
        await clock.pass(100)
        second.add('c')
      })
      expect(outcome).toMatchObject({ user: '', ids: ['c'] })
    })
  },
)
