// @vitest-environment jsdom
import { act, cleanup, fireEvent, render, screen } from '@testing-library/react'
import { CarryoverGate, useCarryover } from 'carryover/react'
import { createMemoryStorage } from 'carryover/testing'
import { StrictMode, useSyncExternalStore } from 'react'
import { renderToString } from 'react-dom/server'
import { persistStore } from 'redux-persist'
import { PersistGate } from 'redux-persist/lib/integration/react.js'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { broken, v2 } from '../contract/contract'
import { hosts } from '../contract/hosts'

vi.stubGlobal('IS_REACT_ACT_ENVIRONMENT', true)
afterEach(cleanup)

const start = (host, { async = false, release = v2, ...options } = {}) => {
  const storage = createMemoryStorage({
    async,
    entries: { [host.key]: host.record({ name: 'a' }, 1) },
  })
  const arrive = async ? storage.lag() : undefined
  return { storage, arrive, ...host.start(storage, { ...release, onReport() {}, ...options }) }
}

function User({ app }) {
  const read = () => app.state().user
  const user = useSyncExternalStore(app.store.subscribe, read, read)
  const { status, error } = useCarryover(app.handle)
  return <p>{`${user}:${status}:${error?.code ?? 'fine'}`}</p>
}

const Status = ({ app }) => useCarryover(app.handle).status

const page = (app, props?) => (
  <StrictMode>
    <CarryoverGate of={app.handle} loading="loading" {...props}>
      <User app={app} />
    </CarryoverGate>
  </StrictMode>
)

test('S4 on sync storage a Zustand store needs no loading screen', () => {
  expect(render(page(start(hosts[0]))).container.textContent).toBe('a:upgraded:fine')
})

describe.each(hosts)('$name', (host) => {
  test('K11 the gate opens when the load has ended, and the hook follows later reports', async () => {
    const app = start(host, { async: true })
    expect(render(page(app)).container.textContent).toBe('loading')
    app.arrive()
    await screen.findByText('a:upgraded:fine')
    await act(app.handle.whenLoaded)
    app.storage.fail({ operation: 'setItem' })
    await act(() => {
      app.set({ user: 'b' })
      return app.handle.flush()
    })
    expect(screen.getByRole('paragraph').textContent).toBe('b:upgraded:write-failed')
  })

  test('K11 after a failed load the children are shown, unless there is a `failed`', async () => {
    const app = start(host, { release: broken })
    await app.handle.whenLoaded()
    expect(render(page(app)).container.textContent).toBe(':failed:step-failed')
    expect(render(page(app, { failed: 'sorry' })).container.textContent).toBe('sorry')
  })

  test('K4 a `failed` function can offer a retry', async () => {
    const app = start(host, { manual: true })
    app.storage.fail({ key: host.key, once: true })
    app.load()
    const failed = (report, handle) => (
      <button type="button" onClick={handle.retry}>
        {report.error.code}
      </button>
    )
    render(page(app, { failed }))
    fireEvent.click(await screen.findByText('unreadable'))
    expect(await screen.findByText('a:upgraded:fine')).toBeTruthy()
  })

  test('K11 the gate waits for each of several stores', async () => {
    const [app, slow] = [start(host), start(host, { async: true })]
    await app.handle.whenLoaded()
    const { container } = render(page(app, { of: [app.handle, slow.handle] }))
    expect(container.textContent).toBe('loading')
    slow.arrive()
    await screen.findByText('a:upgraded:fine')
  })

  test('K11 what a server rendered is hydrated with no mismatch', async () => {
    const whole = (app) => (
      <div>
        <Status app={app} />|{page(app)}
      </div>
    )
    const [server, client] = [host.start(undefined, v2), start(host)]
    await Promise.all([server.handle.whenLoaded(), client.handle.whenLoaded()])
    const container = document.body.appendChild(document.createElement('div'))
    container.innerHTML = renderToString(whole(server))
    expect(container.textContent).toBe('loading|loading')
    const onRecoverableError = vi.fn()
    render(whole(client), { container, hydrate: true, onRecoverableError })
    expect([container.textContent, onRecoverableError.mock.calls]).toEqual([
      'upgraded|a:upgraded:fine',
      [],
    ])
  })
})

test.each([
  [v2, 'a:upgraded:fine'],
  [broken, ':failed:step-failed'],
])('K11 PersistGate opens, after a failure too (%#)', async (release, text) => {
  const app = start(hosts[1], { async: true, release, manual: true })
  const { container } = render(
    <PersistGate persistor={persistStore(app.store)} loading="loading">
      <User app={app} />
    </PersistGate>,
  )
  expect(container.textContent).toBe('loading')
  app.arrive()
  await screen.findByText(text)
})
