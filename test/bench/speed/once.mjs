// One upgrade in a new process, as at an app's start. Peak memory can only be measured that way.
import { createHash } from 'node:crypto'
import { existsSync, readFileSync } from 'node:fs'
import { appOf, upgraded } from './works.mjs'

const STATUS = '/proc/self/status'

// On Linux, `maxRSS` starts at that of the parent process.
const peakBytes = () =>
  1024 *
  (existsSync(STATUS)
    ? Number(/VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, 'utf8'))[1])
    : process.resourceUsage().maxRSS)

const digestOf = ({ tasks, settings }) => {
  const hash = createHash('sha256').update(JSON.stringify(settings))
  for (const task of tasks) hash.update(JSON.stringify(task))
  return hash.digest('hex')
}

export const once = async ({ contender, file }) => {
  const app = appOf(contender)
  const text = readFileSync(file, 'utf8')
  const data = new Map([[app.host.key, text]])
  globalThis.gc()
  const before = process.memoryUsage.rss()
  const started = performance.now()
  const store = await upgraded(app, data)
  const milliseconds = performance.now() - started
  const bytes = peakBytes() - before
  const { status, error } = store.handle?.getReport() ?? {}
  return {
    milliseconds,
    bytes,
    report: error?.code ?? status,
    isUntouched: data.get(app.host.key) === text,
    digest: digestOf(store.state()),
  }
}
