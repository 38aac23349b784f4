import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, join } from 'node:path'
import { explainUpgrade } from 'carryover/testing'
import { openDisk } from './disk'
import {
  brokenPackingMigrations,
  fixedPackingMigrations,
  packingMigrations,
  settingsMigrations,
} from './migrations'
import { startPacking, startSettings } from './newRelease'
import { changeSettings, writePackingList } from './oldRelease'
import { printHeading, printReport, printState, printSteps, printTitle } from './print'

const apps = [
  {
    host: 'Zustand',
    key: 'settings',
    parse: (text: string): unknown => JSON.parse(text),
    runOldRelease: changeSettings,
    startNewRelease: startSettings,
    migrations: settingsMigrations,
  },
  {
    host: 'Redux',
    key: 'persist:packing',
    // redux-persist stores each field as JSON inside JSON.
    parse: (text: string): unknown =>
      JSON.parse(text, (key, field) => (key ? JSON.parse(field) : field)),
    runOldRelease: writePackingList,
    startNewRelease: startPacking,
    migrations: packingMigrations,
  },
]

async function update(app: (typeof apps)[number], folder: string): Promise<void> {
  const start = async () => {
    const disk = openDisk(folder)
    const { report, state } = await app.startNewRelease(disk)
    if (report.error) process.exitCode = 1
    return { report, state, writes: disk.writesTo(app.key) }
  }
  printTitle(app.host)

  const disk = openDisk(folder)
  await app.runOldRelease(disk)
  const file = disk.fileOf(app.key)
  const record = readFileSync(file, 'utf8')
  printHeading(`Before: the old release, without carryover, wrote ${basename(file)}`)
  printState(app.parse(record))

  const first = await start()
  printHeading('The new release starts, and runs each step that the record has missed')
  printSteps((await explainUpgrade<unknown>(app.migrations, record)).diffs)
  printHeading('After: the state in the store')
  printState(first.state)
  printHeading('The report')
  printReport(first.report, first.writes)

  const second = await start()
  printHeading(
    `A second start${app.host === 'Redux' ? ', which saves once, as redux-persist does' : ''}`,
  )
  printReport(second.report, second.writes)
}

async function breakAndFix(folder: string): Promise<void> {
  printTitle('A broken release of the Redux app, and its fix')

  const disk = openDisk(folder)
  const tent = { text: 'Tent', packed: false, priority: 'normal', count: 1 } as const
  const broken = await startPacking(disk, brokenPackingMigrations, tent)
  printHeading('A step throws, so the app starts on its defaults')
  printReport(broken.report, disk.writesTo('persist:packing'))
  printHeading('The user adds a tent, which is saved beside the record')
  printState(broken.state)

  const fixed = await startPacking(disk, fixedPackingMigrations)
  if (fixed.report.error) process.exitCode = 1
  printHeading('The fix loads the record again')
  printState(fixed.state)
  printHeading('The tent goes to a backup. The full entry would have merged it in')
  printState(fixed.report.recovery)
}

const folder = mkdtempSync(join(tmpdir(), 'carryover-'))
try {
  console.log(`Two apps skip several releases. Their files are in ${folder}`)
  for (const app of apps) await update(app, folder)
  await breakAndFix(folder)
} finally {
  rmSync(folder, { recursive: true })
  console.log(`\nRemoved ${folder}`)
}
