// Each function gives carryover's figure, and then the peer's.
import { equal } from 'node:assert'
import { recordFile, runJob } from './jobs.mjs'
import { median } from './median.mjs'

const contendersOf = ({ ours, theirs, host, storage, saveEvery, hasSync }, load) => [
  { ...load, host, storage, style: ours, saveEvery, hasSync },
  { ...load, host, storage, style: theirs },
]

export const compareTimes = (row, load, seconds) =>
  runJob('time', { work: row.work, contenders: contendersOf(row, load), seconds })

/** The time and the peak memory of a process's first upgrade. */
export const compareStarts = (row, load, rounds) => {
  const file = recordFile(row.host, 'tasks', load.bytes)
  const results = Array.from({ length: rounds }, () => {
    const [ours, theirs] = contendersOf(row, load).map((contender) =>
      runJob('once', { contender, file }),
    )
    equal(ours.digest, theirs.digest, `${row.title}: the contenders give different states`)
    equal(ours.report, 'upgraded')
    equal(ours.isUntouched || theirs.isUntouched, false, `${row.title}: an upgrade was not saved`)
    return [ours, theirs]
  })
  return [0, 1].map((side) => ({
    milliseconds: median(results.map((pair) => pair[side].milliseconds)),
    bytes: median(results.map((pair) => pair[side].bytes)),
  }))
}
