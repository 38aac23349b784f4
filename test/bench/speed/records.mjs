import { writeFileSync } from 'node:fs'
import { hosts, recordOf } from './hosts.mjs'
import { stateOf } from './workload.mjs'

const beside = (extra) => ({ settings: '{"theme":"dark"}', tasks: '[]', extra })

const shapes = {
  tasks: (host, bytes) => recordOf(host, stateOf(bytes)),
  text: (host, bytes) => host.record(beside(`"${'a'.repeat(bytes)}"`)),
  nested: (host, levels) => host.record(beside('['.repeat(levels) + ']'.repeat(levels))),
  keys: (host, count) =>
    host.record(beside(`{${Array.from({ length: count }, (_, i) => `"k${i}":0`)}}`)),
}

/** Writes a record to a file, so that making it is no part of another process's peak memory. */
export const write = ({ file, host, shape, size }) =>
  writeFileSync(file, shapes[shape](hosts[host], size))
