// Usage: npm run names               prints every name that may be listed, the most used first
//        npm run names -- --write    makes those the list in internalNames.ts
//        npm run names -- NAME...    says why each may not be listed
import { readFileSync, writeFileSync } from 'node:fs'
import { parseArgs } from 'node:util'
import { surveyNames } from './surveyNames.ts'

const LIST = new URL('internalNames.ts', import.meta.url)

const { values, positionals: asked } = parseArgs({
  options: { write: { type: 'boolean' } },
  allowPositionals: true,
})
const { uses, hazards } = surveyNames(process.cwd())

const candidates = [...uses]
  .filter(([name]) => name.length > 2 && !hazards.has(name))
  .sort(([, a], [, b]) => b - a)
  .map(([name]) => name)

if (values.write) {
  const list = `= [\n${candidates.map((name) => `  '${name}',\n`).join('')}]\n`
  writeFileSync(LIST, readFileSync(LIST, 'utf8').replace(/= \[.*/s, list))
} else if (asked.length) {
  for (const name of asked) console.log(name, hazards.get(name) ?? 'may be listed')
} else {
  console.log(candidates.join('\n'))
}
