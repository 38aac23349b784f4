import { readFileSync } from 'node:fs'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { launchChromium } from '../browser/chromium.mjs'
import { at, copyApp } from './apps'
import { devDependencies as installed } from './package.json'
import { startServer } from './servers'

/** Renders stored state with no gate, which the server cannot match. */
const UNGATED = `'use client'
import { useBooks } from '../store'
export default function Page() {
  return <p>{useBooks.getState().books.length}</p>
}`

/** The example's page and store, with the store on the lite entry. */
const LITE = Object.fromEntries(
  ['page.tsx', 'store.ts', 'migrations.ts', 'Books.tsx', 'Status.tsx'].map((file) => [
    `app/lite/${file}`,
    readFileSync(at('../../examples/nextjs/app', file), 'utf8').replace(
      "'carryover/zustand'",
      "'carryover/zustand/lite'",
    ),
  ]),
)

const PAGES = ['/', '/lite']

let server
let browser
beforeAll(async () => {
  const app = copyApp('examples/nextjs', 'nextjs', { 'app/ungated/page.tsx': UNGATED, ...LITE })
  await app.run('next', 'build')
  const next = at('node_modules/.bin/next')
  server = await startServer((port) => [next, 'start', '-H', '127.0.0.1', '-p', port], {
    cwd: app.folder,
    env: { ...process.env, NODE_ENV: 'production' },
  })
  browser = await launchChromium()
})

afterAll(async () => {
  await browser?.close()
  await server?.stop()
})

const openWithOldRecord = async (path = '/') => {
  const page = await browser.newPage()
  onTestFinished(() => page.close())
  const errors = []
  page.on('pageerror', (error) => errors.push(error.message))
  page.on('console', (line) => /error|warning/.test(line.type()) && errors.push(line.text()))
  const status = () => page.getByRole('status').textContent()

  await page.goto(server.origin + path)
  await expect.poll(status).toBe('fresh')
  await page.getByRole('button', { name: 'first release' }).click()
  await expect.poll(status).toBe('upgraded: call-it-title, mark-as-read')
  return { page, errors, status }
}

test.each(PAGES)('the server renders %s round the gate, and its loading state', async (path) => {
  const html = await (await fetch(server.origin + path)).text()
  expect(html).toContain('<h1>Reading list</h1><p>Loading your books</p>')
})

test.each(PAGES)(
  'on %s, an old record is upgraded, changed and loaded again, with no hydration error',
  async (path) => {
    const { page, errors, status } = await openWithOldRecord(path)
    const titles = () => page.getByRole('listitem').allInnerTexts()
    await page.getByLabel('Moby-Dick').check()
    await page.getByLabel('Title').fill('Emma')
    await page.getByRole('button', { name: 'Add' }).click()
    await expect.poll(titles).toHaveLength(3)

    await page.reload()
    await expect.poll(status).toBe('current')
    expect((await titles()).map((title) => title.trim())).toEqual([
      'Middlemarch',
      'Moby-Dick',
      'Emma',
    ])
    expect(await page.getByLabel('Moby-Dick').isChecked()).toBe(true)
    expect(errors).toEqual([])
  },
)

test('the same watch sees the hydration error of a page with no gate', async () => {
  const { page, errors } = await openWithOldRecord()
  await page.goto(`${server.origin}/ungated`)
  await expect.poll(() => errors.join()).toContain('React error #418')
})

test('the example asks for the versions that are tested', () => {
  const manifest = JSON.parse(readFileSync(at('../../examples/nextjs/package.json'), 'utf8'))
  const { carryover, ...asked } = { ...manifest.dependencies, ...manifest.devDependencies }
  expect(installed).toMatchObject(asked)
})
