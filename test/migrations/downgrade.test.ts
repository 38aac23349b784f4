import { add, convert, downgrade, remove, rename, replace, upgradeSync } from 'carryover'
import { expect, test } from 'vitest'
import { chain, failed, frozen, type Loose, ok, viaJson } from './helpers'

const one = chain().step('group', rename('dark', 'look.dark'), add('look.size', 14))
const two = one.step('rename', rename('look', 'ui'))
const latest = (migrations: Loose, state: object = { dark: true }) =>
  frozen(viaJson(ok(upgradeSync(migrations, { state, version: 0 }))))

test('gives a record that the older release loads, and the newer one upgrades again', () => {
  const record = ok(downgrade(two, latest(two), 1))
  expect(record).toEqual({ ...latest(one), steps: ['rename'] })
  expect(ok(upgradeSync(one, record)).steps).toEqual([])
  expect(ok(upgradeSync(two, record))).toEqual({ ...latest(two), steps: ['rename'] })
})

test('reverses steps and their changes last first, with the objects that they made', () => {
  const record = ok(downgrade(two, latest(two), 0))
  expect(record).toMatchObject({ version: 0, steps: ['rename', 'group'] })
  expect(record.state).toEqual({ dark: true })
})

test('keeps an object that was empty already', () => {
  expect(ok(downgrade(one, { state: { look: {} }, version: 1 }, 0)).state).toEqual({ look: {} })
})

test('reverses only what the record has had', () => {
  expect(ok(downgrade(two, { state: latest(one).state, version: 1 }, 0)).steps).toEqual(['group'])
  const merged = one.step({ name: 'late', version: 1.5 }, remove('x')).step('rename')
  expect(ok(downgrade(merged, latest(two), 1)).steps).toEqual(['rename'])
})

test.each<[string, Loose, object]>([
  ['a change', convert('n', (n: number) => n / 2), { n: 1 }],
  ['a list', [rename('n', 'm'), convert('m', (m: number) => -m)], { m: -2 }],
  ['a recipe', (draft: Loose, next: Loose) => (draft.n = next.n - 1), { n: 1 }],
  ['replace', replace(() => ({ fresh: true })), { fresh: true }],
  ['an empty list', [], { n: 2 }],
])('down may be %s', (_, down, state) => {
  const migrations = chain().step({ name: 's', down }, (draft: Loose) => (draft.n *= 2))
  expect(ok(downgrade(migrations, latest(migrations, { n: 1 }), 0)).state).toEqual(state)
})

test.each<[string, Loose]>([
  ['remove', remove('x')],
  ['convert', convert('x', String)],
  ['replace', replace((old: object) => old)],
  ['a recipe', () => {}],
])('%s with no down is an error that names the step, and no partial result', (_, change) => {
  const migrations = one.step('lossy', add('y', 1), change).step('last', add('z', 1))
  expect(downgrade(migrations, latest(migrations), 0)).toEqual({
    ok: false,
    error: {
      code: 'step-failed',
      step: 'lossy',
      message: 'Step "lossy" (version 2) cannot be reversed. Give it a `down`.',
    },
  })
  expect(ok(downgrade(migrations, latest(migrations), 2)).steps).toEqual(['last'])
})

test.each<[string, Loose, RegExp]>([
  ['throws', (draft: Loose) => draft.missing.field, /"s".*failed/],
  ['waits', async () => {}, /"s".*synchronous/],
])('a down that %s is step-failed', (_, down, message) => {
  const migrations = chain().step({ name: 's', down })
  expect(failed(downgrade(migrations, latest(migrations), 0)).message).toMatch(message)
})

test('a version in a gap gives that of the step before it', () => {
  const migrations = one.step({ name: 'far', version: 10 })
  expect(ok(downgrade(migrations, latest(migrations), 5)).version).toBe(1)
})

test('refuses a version out of reach, and a record that it does not know', () => {
  const record = { state: {}, version: 3 }
  expect(failed(downgrade(chain({ from: 3 }), record, 2)).message).toMatch(/starts at version 3/)
  expect(failed(downgrade(two, latest(one), 2)).message).toMatch(/Use upgrade/)
  expect(failed(downgrade(one, latest(two), 0)).code).toBe('newer')
  const ahead = latest(one.step({ name: 'extra', compatible: true }))
  expect(failed(downgrade(one, ahead, 0)).code).toBe('newer')
  expect(failed(downgrade(one, null as Loose, 0)).code).toBe('corrupt')
  expect(() => downgrade(one, record, Number.NaN)).toThrow(/needs the version/)
})

test('S9 a nested part keeps its own version', () => {
  const migrations = one.nest('part', chain().step('p', add('n', 1)))
  const record = ok(downgrade(migrations, latest(migrations, { part: {} }), 0))
  expect(record.state).toEqual({ part: { n: 1 } })
  expect(ok(upgradeSync(migrations, record)).steps).toEqual(['group'])
})
