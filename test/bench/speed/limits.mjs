// Records at and beyond the limits of rule I2. Each must end in its report, within the caps.
import { recordFile, runJob } from './jobs.mjs'

export const CAPS = { heapMegabytes: 1024, seconds: 60 }

export const limits = [
  { title: 'A text of 127 MB', shape: 'text', size: 127e6, expected: 'upgraded' },
  { title: 'A text of 129 MB', shape: 'text', size: 129e6, expected: 'too-large' },
  { title: '1,000,000 keys in one object', shape: 'keys', size: 1e6, expected: 'upgraded' },
  { title: '1,000 levels', shape: 'nested', size: 1e3, expected: 'upgraded' },
  { title: '100,000 levels', shape: 'nested', size: 1e5, expected: 'too-large' },
  { title: '50,000,000 levels (100 MB)', shape: 'nested', size: 5e7, expected: 'too-large' },
]

export const tryLimit = ({ shape, size, expected }, host, steps) => {
  const job = { contender: { host, style: 'changes', steps }, file: recordFile(host, shape, size) }
  try {
    const result = runJob('once', job, CAPS)
    const holds = result.report === expected && result.isUntouched === (expected === 'too-large')
    return { ...result, holds }
  } catch (error) {
    if (error.code === 'ETIMEDOUT') return { report: 'out of time' }
    if (/out of memory/.test(error.stderr)) return { report: 'out of memory' }
    throw error
  }
}
