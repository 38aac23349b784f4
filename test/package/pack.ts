// Packs the work tree once for all checks. It packs a copy, since `prepare` empties dist/.
import { cpSync, existsSync, mkdtempSync, readdirSync, rmSync, symlinkSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import type { TestProject } from 'vitest/node'
import { repo, run } from './run'

declare module 'vitest' {
  interface ProvidedContext {
    /** A folder outside the checkout, which is removed at the end. */
    scratch: string
    /** The copy, with its dist/ built. */
    copy: string
    tarball: string
    gitUrl: string
  }
}

const pack = async (scratch: string, { provide }: Pick<TestProject, 'provide'>) => {
  const copy = join(scratch, 'carryover')
  const listed = await run(
    repo,
    'git',
    'ls-files',
    '-z',
    '--cached',
    '--others',
    '--exclude-standard',
  )
  for (const file of listed.split('\0')) {
    if (file && existsSync(join(repo, file))) cpSync(join(repo, file), join(copy, file))
  }
  const settings = ['user.name=test', 'user.email=test@example.com', 'commit.gpgsign=false']
  const git = (...args) => run(copy, 'git', ...settings.flatMap((one) => ['-c', one]), ...args)
  await git('init')
  await git('add', '.')
  await git('commit', '--message', 'Copy the work tree')

  symlinkSync(join(repo, 'node_modules'), join(copy, 'node_modules'), 'junction')
  await run(copy, 'npm', 'pack', '--pack-destination', scratch)
  const [tarball] = readdirSync(scratch).filter((name) => name.endsWith('.tgz'))

  provide('scratch', scratch)
  provide('copy', copy)
  provide('tarball', join(scratch, tarball))
  provide('gitUrl', `git+${pathToFileURL(copy)}`)
}

export default async (project: TestProject) => {
  const scratch = mkdtempSync(join(tmpdir(), 'carryover-package-'))
  process.once('exit', () => rmSync(scratch, { recursive: true, force: true }))
  await pack(scratch, project)
}
