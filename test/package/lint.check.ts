import { join } from 'node:path'
import { inject, test } from 'vitest'
import { repo, run } from './run'

const tool = (name, ...args) =>
  run(inject('scratch'), join(repo, 'node_modules/.bin', name), ...args)

test('publint passes, with its warnings as errors', async () => {
  await tool('publint', 'run', inject('tarball'), '--strict')
})

test('are-the-types-wrong passes, in every resolution', async () => {
  await tool('attw', inject('tarball'), '--profile', 'strict')
})
