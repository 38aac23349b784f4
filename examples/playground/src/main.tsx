import { StrictMode } from 'react'
import { createRoot } from 'react-dom/client'
import { readAddress } from './address'
import { Playground } from './components/Playground'
import './page.css'
import './app.css'

// A page that the Back button brings out of the browser's cache has not started its release anew.
window.addEventListener('pageshow', ({ persisted }) => persisted && location.reload())

const { release, host } = readAddress()
const app = await release.start()

createRoot(document.getElementById('root') as HTMLElement).render(
  <StrictMode>
    <Playground app={app} release={release} firstHost={host} />
  </StrictMode>,
)
