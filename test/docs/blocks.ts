import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pages, read } from './pages'

/** Turns each `expression // => value` into an assertion. */
const withAssertions = (code) =>
  code.replace(/^(\s*)(\S.*?) \/\/ => (.+)$/gm, '$1;expectResult($2).toEqual($3)')

/**
 * Writes each code block of each page as a module. A block that starts with a file's name, as a
 * comment, can be imported by the page's other blocks.
 */
export const writeBlocks = () => {
  const out = join(import.meta.dirname, '.blocks')
  rmSync(out, { recursive: true, force: true })
  return pages.flatMap((page) => {
    const text = read(page)
    const blocks = [...text.matchAll(/^```(tsx?)\n(.*?)^```/gms)].map((match) => ({
      line: text.slice(0, match.index).split('\n').length,
      name: /^\/\/ (\S+\.tsx?)\n/.exec(match[2])?.[1] ?? `block.${match[1]}`,
      code: `${withAssertions(match[2])}\nimport { expect as expectResult } from 'vitest'\n`,
    }))
    return blocks.map((block, i) => {
      const folder = join(out, page.replace(/\W/g, '-'), `${block.line}`)
      // Of files with one name, a block sees the last before it, or else the first after it.
      for (const { name, code } of [...blocks.slice(i + 1).reverse(), ...blocks.slice(0, i + 1)]) {
        mkdirSync(join(folder, name, '..'), { recursive: true })
        writeFileSync(join(folder, name), code)
      }
      return { ...block, title: `${page}:${block.line}`, file: join(folder, block.name) }
    })
  })
}
