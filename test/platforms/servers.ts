import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createServer } from 'node:net'
import { vi } from 'vitest'

const freePort = async () => {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}

/** Starts a program that serves HTTP on the port that it is given, and waits until it answers. */
export const startServer = async (commandAt, options) => {
  const port = await freePort()
  const origin = `http://127.0.0.1:${port}`
  const [command, ...args] = commandAt(port)
  // In a process group of its own, so that its children end with it.
  const child = spawn(command, args, { ...options, detached: true })
  let printed = ''
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (printed += text))
  await once(child, 'spawn')

  const stop = async () => {
    if (child.exitCode !== null || child.signalCode) return
    process.kill(-child.pid)
    await once(child, 'exit')
  }
  try {
    await vi.waitFor(() => fetch(origin), { timeout: 60_000, interval: 100 })
  } catch (cause) {
    await stop()
    throw new Error(`${command} did not answer. It printed:\n${printed}`, { cause })
  }
  return { origin, stop }
}
