// Times `carryover check` beside `tsc --noEmit`, on a generated app. It needs a build.
// Usage: node test/bench/check.mjs [FOLDER], where the node_modules of FOLDER has another compiler.
import { spawnSync } from 'node:child_process'
import { existsSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { appFiles } from './checkApp.mjs'
import { median } from './speed/median.mjs'

const SIZE = { files: 1000, stores: 30 }
const ALLOWANCE = 2
const ROUNDS = 5

const repo = fileURLToPath(new URL('../..', import.meta.url))
const app = mkdtempSync(join(tmpdir(), 'carryover-check-'))
process.once('exit', () => rmSync(app, { recursive: true }))

const place = (name) => {
  mkdirSync(dirname(join(app, name)), { recursive: true })
  return join(app, name)
}

const link = (folder, names) => {
  for (const name of names.map((one) => `node_modules/${one}`)) {
    if (existsSync(join(folder, name))) symlinkSync(join(folder, name), place(name), 'junction')
  }
}

const writeRelease = (release) => {
  for (const [name, text] of Object.entries(appFiles({ ...SIZE, release }))) {
    writeFileSync(place(name), text)
  }
}

const run = (...args) => {
  const started = performance.now()
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd: app,
    encoding: 'utf8',
  })
  if (status !== 0) throw new Error(`${args.join(' ')} failed:\n${stdout}${stderr}`)
  return { stdout, seconds: (performance.now() - started) / 1000 }
}

const tsc = (...args) => run('node_modules/typescript/bin/tsc', ...args)
const carryover = (...args) => run(join(repo, 'dist/cli.js'), ...args)

symlinkSync(repo, place('node_modules/carryover'), 'junction')
link(repo, ['zustand', 'redux', 'redux-persist', '@reduxjs/toolkit', 'react', '@types/react'])
link(resolve(process.argv[2] ?? repo), ['typescript', '@typescript/typescript6'])
writeRelease(0)
carryover('snapshot')
writeRelease(1)

const times = { tsc: [], check: [] }
for (let round = 0; round < ROUNDS; round++) {
  times.tsc.push(tsc('--noEmit').seconds)
  const { stdout, seconds } = carryover('check')
  // A check that ran no step would be quick too.
  const passes = stdout.match(/nothing is lost on the way to version 1/g)?.length
  if (passes !== SIZE.stores) throw new Error(`Not every store was checked:\n${stdout}`)
  times.check.push(seconds)
}

const [compile, check] = [median(times.tsc), median(times.check)]
console.log(
  `${SIZE.files} files, ${SIZE.stores} stores, TypeScript ${tsc('--version').stdout.slice(8).trim()}`,
)
console.log(`tsc --noEmit     ${compile.toFixed(2)} s`)
console.log(`carryover check  ${check.toFixed(2)} s, ${(check / compile).toFixed(2)} times that`)
if (check > compile + ALLOWANCE) {
  console.error(`check took over ${ALLOWANCE} s longer than tsc.`)
  process.exitCode = 1
}
