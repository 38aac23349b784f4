import { StrictMode } from 'react'
import { createRoot } from 'react-dom/client'
import { addressOf, readAddress } from './address'
import { Playground } from './components/Playground'
import { play } from './story'
import './page.css'
import './app.css'

// A page that the Back button brings out of the browser's cache has not started its release anew.
window.addEventListener('pageshow', ({ persisted }) => persisted && location.reload())

const address = readAddress()
const { release, until } = address
const app = await release.start()
const next = until && (await play(app, address))

if (next) location.replace(next)
else {
  // A reload starts this release again, and not the story.
  history.replaceState(null, '', addressOf({ release }))
  createRoot(document.getElementById('root') as HTMLElement).render(
    <StrictMode>
      <Playground app={app} release={release} />
    </StrictMode>,
  )
}
