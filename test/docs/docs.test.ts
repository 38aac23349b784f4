// @vitest-environment jsdom
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import ts from 'typescript'
import { beforeEach, describe, expect, test } from 'vitest'
import { writeBlocks } from './blocks'
import { linksIn, pages, read, root } from './pages'

const blocks = writeBlocks()

beforeEach(() => localStorage.clear())

test('the code in the README and the docs compiles', { timeout: 300_000 }, () => {
  const config = ts.getParsedCommandLineOfConfigFile(join(root, 'test/tsconfig.json'), {}, ts.sys)
  const files = blocks.map((block) => block.file)
  const problems = ts.getPreEmitDiagnostics(ts.createProgram(files, config.options))
  expect(files.length).toBeGreaterThan(pages.length)
  expect(ts.formatDiagnostics(problems, ts.createCompilerHost({}))).toBe('')
})

describe.each(blocks)('$title', async ({ code, file }) => {
  // A block that is a test file adds its own tests, which it can only do at this point.
  if (/import {.*\btest\b.*} from 'vitest'/.test(code)) await import(file)
  else test('runs, with the results that it shows', () => import(file))
})

test.each(pages)('the links in %s lead somewhere', (page) => {
  const anchorsOf = (file) =>
    [...read(file).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    )
  const broken = linksIn(page).filter(
    ({ file, anchor }) =>
      !existsSync(join(root, file)) || (anchor && !anchorsOf(file).includes(anchor)),
  )
  expect(broken.map(({ file, anchor = '' }) => `${file}#${anchor}`)).toEqual([])
})
