// The app's code may call its servers as it loads. From the first load on, nothing in this process
// can open a connection. It guards against accidents, and is no sandbox.
import childProcess from 'node:child_process'
import dgram from 'node:dgram'
import dns from 'node:dns'
import { syncBuiltinESMExports } from 'node:module'
import net from 'node:net'
import threads from 'node:worker_threads'
import { unavailable } from './failures'
import { override } from './override'

const blocked = () =>
  unavailable(new TypeError('carryover blocks the network while your code runs'))

const refuse = (): never => {
  throw blocked()
}

const LOOKUP = /^(lookup|resolve|reverse)/

let isBlocked = false

/** Blocks `fetch`, every socket, and the look-up of names. */
export const blockNetwork = (): void => {
  if (isBlocked) return
  isBlocked = true
  // Failures come a turn later, so that code which tries again at once cannot hold up the command.
  override(globalThis, 'fetch', () => {
    const error = blocked()
    return new Promise((_, reject) => setImmediate(reject, error))
  })
  // HTTP, TLS and WebSocket all connect through this, and expect its failure as an event.
  override(net.Socket.prototype, 'connect', function (this: net.Socket) {
    const error = blocked()
    setImmediate(() => this.destroy(error))
    return Object.assign(this, { connecting: true })
  })
  for (const method of ['bind', 'connect', 'send']) override(dgram.Socket.prototype, method, refuse)
  for (const owner of [
    dns,
    dns.promises,
    dns.Resolver.prototype,
    dns.promises.Resolver.prototype,
  ]) {
    for (const name of Object.getOwnPropertyNames(owner)) {
      if (LOOKUP.test(name)) override(owner, name, refuse)
    }
  }
  syncBuiltinESMExports()
}

const forbidden = (what: string) => (): never => {
  throw unavailable(new Error(`carryover does not let your code ${what}`))
}

/** Runs a load, which may neither end the command nor start a program that could reach a server. */
export const withoutProcesses = async <T>(work: () => Promise<T>): Promise<T> => {
  const start = forbidden('start a program')
  const restores = [
    override(process, 'exit', forbidden('call process.exit')),
    override(threads, 'Worker', new Proxy(threads.Worker, { construct: start })),
    override(childProcess.ChildProcess.prototype, 'spawn', start),
    ...['spawnSync', 'execSync', 'execFileSync'].map((name) => override(childProcess, name, start)),
  ]
  syncBuiltinESMExports()
  try {
    return await work()
  } finally {
    for (const restore of restores) restore()
    syncBuiltinESMExports()
  }
}
