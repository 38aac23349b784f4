import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { inject } from 'vitest'
import { run } from '../package/run'

export const at = (...path) => join(import.meta.dirname, ...path)

/** The files that the manual shows as JavaScript, by the name in their first line. */
export const documentedFiles = () => {
  const pages = ['frameworks', 'platforms'].map((page) => readFileSync(at(`../../docs/${page}.md`)))
  const blocks = pages.join('\n').matchAll(/^```jsx?\n\/\/ (\S+)\n(.*?)^```/gms)
  return Object.fromEntries([...blocks].map(([, name, code]) => [name, code]))
}

/** Copies a folder of the repository to where it finds the tools and the tarball, and adds `files`. */
export const copyApp = (source, name, files = {}) => {
  const folder = at('.apps', name)
  cpSync(join(inject('copy'), source), folder, { recursive: true })
  for (const [file, text] of Object.entries<string>(files)) {
    mkdirSync(dirname(join(folder, file)), { recursive: true })
    writeFileSync(join(folder, file), text)
  }
  return { folder, run: (tool, ...args) => run(folder, at('node_modules/.bin', tool), ...args) }
}
