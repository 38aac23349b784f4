// Drives WebKitGTK by the few WebDriver commands that the tests need.
import { startServer } from '../servers'

const send = async (method, url, body?) => {
  const response = await fetch(url, { method, body: JSON.stringify(body) })
  const { value } = await response.json()
  if (!response.ok) throw new Error(`WebKit: ${value.error}: ${value.message}`)
  return value
}

const tabsOf = async (session) => {
  const post = (command, body) => send('POST', `${session}/${command}`, body)
  // The first window stays open, since the session ends with its last one.
  const first = await send('GET', `${session}/window`)
  return async () => {
    await post('window', { handle: first })
    const { handle } = await post('window/new', { type: 'tab' })
    const inTab = async (method, command, body?) => {
      await post('window', { handle })
      return send(method, `${session}/${command}`, body)
    }
    return {
      visit: (url) => inTab('POST', 'url', { url }),
      evaluate: (expression) =>
        inTab('POST', 'execute/sync', { script: `return ${expression}`, args: [] }),
      close: () => inTab('DELETE', 'window'),
    }
  }
}

export const launchWebKit = async () => {
  const driver = await startServer(
    (port) => ['xvfb-run', '-a', 'WebKitWebDriver', '--host=127.0.0.1', `--port=${port}`],
    { env: { ...process.env, WEBKIT_DISABLE_COMPOSITING_MODE: '1', NO_AT_BRIDGE: '1' } },
  )
  try {
    const { sessionId } = await send('POST', `${driver.origin}/session`, { capabilities: {} })
    const session = `${driver.origin}/session/${sessionId}`
    return {
      openTab: await tabsOf(session),
      close: () => send('DELETE', session).finally(driver.stop),
    }
  } catch (error) {
    await driver.stop()
    throw error
  }
}
