import { expect, test } from 'vitest'
import { linksIn, pages, read } from './pages'

const GUIDES = [
  'get-started',
  'from-migrate',
  'change-data',
  'validate',
  'expire-config',
  'bad-release',
  'accounts',
  'check-in-ci',
  'frameworks',
].map((name) => `docs/${name}.md`)

const unpublished = JSON.parse(read('package.json'))
  .files.filter((pattern) => pattern.startsWith('!docs/'))
  .map((pattern) => pattern.slice(1))

test('the README and the guides stay under 7,000 words, code included', () => {
  const words = ['README.md', ...GUIDES].flatMap((page) => read(page).match(/\S+/g))
  expect(words.length).toBeLessThan(7000)
})

test('the README links to each guide', () => {
  expect(linksIn('README.md').map(({ file }) => file)).toEqual(expect.arrayContaining(GUIDES))
})

test('no page in the package links to a page that is left out of it', () => {
  expect(unpublished).toContain('docs/contract.md')
  const links = pages.filter((page) => !unpublished.includes(page)).flatMap(linksIn)
  expect(links.filter(({ file }) => unpublished.includes(file))).toEqual([])
})
