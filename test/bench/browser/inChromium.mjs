import { once } from 'node:events'
import { createServer } from 'node:http'
import { fileURLToPath } from 'node:url'
import { launchChromium } from '../../browser/chromium.mjs'
import { bundle } from '../bundle.mjs'

const ROOT = fileURLToPath(new URL('../../..', import.meta.url))
const PAGE =
  '<!doctype html><link rel="icon" href="data:,"><script type="module" src="/app.js"></script>'

/** Gives `work` a browser profile in which every page runs `entry`, on the built package. */
export async function inChromium(entry, work) {
  const [script] = bundle(`import './${entry}'`, ROOT, {
    external: [],
    ignoreAnnotations: true,
  }).outputFiles
  const server = createServer(({ url }, response) => {
    const [type, text] = url === '/app.js' ? ['javascript', script.text] : ['html', PAGE]
    response
      .writeHead(200, { 'content-type': `text/${type}`, 'cache-control': 'max-age=3600' })
      .end(text)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const browser = await launchChromium()
  try {
    const baseURL = `http://127.0.0.1:${server.address().port}`
    return await work(await browser.newContext({ baseURL }))
  } finally {
    await browser.close()
    server.close()
  }
}
