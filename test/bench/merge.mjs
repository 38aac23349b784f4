// Shows that a merge's time is in line with its size. It exits 1 for a wrong result.
// Usage: node test/bench/merge.mjs
import { deepStrictEqual } from 'node:assert'
import { fileURLToPath } from 'node:url'
import { bundle } from './bundle.mjs'
import { median } from './speed/median.mjs'
import { printHead, printRow } from './table.mjs'

/** An item with an id takes about 100 bytes, so the last size is 10 MB. */
const COUNTS = [1e3, 1e4, 1e5]
const ROUNDS = 3

const textOf = (number) => `Note ${number}`.padEnd(70, '.')
const withId = (number, mark = '') => ({ id: number, text: textOf(number) + mark })
const withoutId = (number, mark = '') => ({ size: number, text: textOf(number) + mark })
const asList = (items) => items

const SHAPES = {
  'List with ids': [withId, asList],
  'List with no ids': [withoutId, asList],
  'List of texts': [(number, mark = '') => textOf(number) + mark, asList],
  Dictionary: [withId, (items) => Object.fromEntries(items.map((item) => [`n${item.id}`, item]))],
}

/** Each of `sides`, 0 or 1, edits a hundredth of the items, deletes as many, and adds one. */
const itemsAfter = (make, count, sides) => {
  const items = Array.from({ length: count }, (_, i) => {
    if (sides.includes((i % 100) - 50)) return []
    return make(i, sides.includes(i % 100) ? ' edited' : '')
  })
  return [...items.flat(), ...sides.map((side) => make(count + side))]
}

/** In milliseconds of processor time, which other programs disturb less than the clock's. */
const timeOf = (work, repeats) => {
  const times = Array.from({ length: ROUNDS }, () => {
    const start = process.cpuUsage()
    for (let i = 0; i < repeats; i++) work()
    const { user, system } = process.cpuUsage(start)
    return (user + system) / 1000 / repeats
  })
  return median(times)
}

const measure = ({ merge, preferOurs }, [make, wrap], count) => {
  const textAfter = (sides) => JSON.stringify(wrap(itemsAfter(make, count, sides)))
  // Parsed, so that the sides share no object, as when they come from a storage.
  const texts = [[0], [], [1], []].map(textAfter)
  const parseAll = () => texts.map((text) => JSON.parse(text))
  const sides = parseAll()
  deepStrictEqual(merge(sides, preferOurs), JSON.parse(textAfter([0, 1])))
  const repeats = COUNTS.at(-1) / count
  return {
    count,
    bytes: texts[1].length,
    merging: timeOf(() => merge(sides, preferOurs), repeats),
    parsing: timeOf(parseAll, repeats),
  }
}

/** The package does not export its merge. */
const buildMerge = () => {
  const folder = fileURLToPath(new URL('../../src/merge', import.meta.url))
  const options = { format: 'iife', globalName: 'library' }
  const [{ text }] = bundle("export * from './merge'", folder, options).outputFiles
  return new Function(`${text}; return library`)()
}

export const printMerge = () => {
  const library = buildMerge()
  const columns = ['Items', 'Size', 'Time', 'Per item, beside 1,000', 'Beside parsing the sides']
  printHead('A merge where both sides have edited, deleted and added', ['State', ...columns])
  for (const [title, shape] of Object.entries(SHAPES)) {
    const rows = COUNTS.map((count) => measure(library, shape, count))
    const perItem = ({ merging, count }) => merging / count
    for (const row of rows) {
      printRow([
        title,
        row.count.toLocaleString('en'),
        `${(row.bytes / 1e6).toFixed(1)} MB`,
        `${row.merging.toFixed(1)} ms`,
        `${(perItem(row) / perItem(rows[0])).toFixed(2)}x`,
        `${(row.merging / row.parsing).toFixed(1)}x`,
      ])
    }
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) printMerge()
