import { existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { resolveConfig } from 'vite'
import { expect, test } from 'vitest'

const examples = join(import.meta.dirname, '../../examples')

test('each Vite app has a cache folder of its own, so that they can run together', async () => {
  const roots = readdirSync(examples)
    .map((name) => join(examples, name))
    .filter((root) => existsSync(join(root, 'index.html')))
  const configs = await Promise.all(roots.map((root) => resolveConfig({ root }, 'serve')))
  expect(roots.length).toBeGreaterThan(1)
  expect(new Set(configs.map(({ cacheDir }) => cacheDir)).size).toBe(roots.length)
})
