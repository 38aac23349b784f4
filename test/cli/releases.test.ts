import { beforeAll, describe, expect, test } from 'vitest'
import { type App, configOf, findingsOf, installPackage, type Outcome } from './app'
import { FLAVOURS, HARMFUL, HARMLESS, type Release, storeOf, VERSION_0 } from './releases'

const createApp = installPackage()

describe.each(Object.entries(FLAVOURS))('with %s', (flavour, words) => {
  const rowsOf = <Row extends Release>(table: Record<string, Row>) =>
    Object.entries(table).filter(([, row]) => !row.needsSchema || flavour !== 'no schema')
  const [harmful, harmless] = [rowsOf(HARMFUL), rowsOf(HARMLESS)]

  // Each row is a store of its own, so that one run of the command judges a whole table.
  const release = (rows: [string, Release][]) =>
    configOf(Object.fromEntries(rows.map(([name, row]) => [name, storeOf(row)])), words)

  const history: Record<string, string> = {}
  const appOf = (rows: [string, Release][]): App => {
    const app = createApp(release(rows))
    for (const [name] of rows) {
      for (const [file, text] of Object.entries(history))
        app.write({ [`carryover/${name}/${file}`]: text })
    }
    return app
  }

  let verdict: Outcome
  beforeAll(async () => {
    const app = createApp({})
    for (const [version, row] of [VERSION_0, {}].entries()) {
      app.write(release([['app', row]]))
      expect(await app.run('snapshot')).toMatchObject({ code: 0, stderr: '' })
      const file = `v${version}.snapshot.json`
      history[file] = app.read(`carryover/app/${file}`)
    }
    verdict = await appOf(harmful).run('check --json')
  }, 120_000)

  test('harmful releases exit 1', () => expect(verdict.code).toBe(1))

  test.each(harmful)('%s is found', (name, { finding, offer }) => {
    const found = findingsOf(verdict).filter(({ store }) => store === name)
    expect(found.map(({ id }) => id)).toEqual([`${name}:${finding}`])
    expect(found[0]?.message).toContain(finding.split(':')[1])
    if (offer) expect(found[0]?.addStep).toBe(offer)
    // A value that is made up would be a guess.
    if (finding.startsWith('field-required')) expect(found[0]?.addStep).toBeUndefined()
  })

  test('each step that is offered fixes its release', async () => {
    const fixed = harmful.flatMap(([name, row]): [string, Release][] => {
      const offer = findingsOf(verdict).find(({ store }) => store === name)?.addStep
      return offer ? [[name, { ...row, steps: (row.steps ?? '') + offer }]] : []
    })
    expect(fixed.length).toBeGreaterThan(5)
    expect(findingsOf(await appOf(fixed).run('check --json'))).toEqual([])
  })

  test('harmless releases pass, before and after their snapshot', async () => {
    const app = appOf(harmless)
    for (const command of ['check', 'snapshot', 'check']) {
      const outcome = await app.run(`${command} --json`)
      expect(findingsOf(outcome)).toEqual([])
      expect(outcome.code).toBe(0)
    }
  })
})
