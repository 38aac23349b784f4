import { StrictMode } from 'react'
import { createRoot } from 'react-dom/client'
import { addressOf, releaseInAddress } from './address'
import { Playground } from './components/Playground'
import { readChoices, readNote, writeNote } from './notes'
import { findRelease, first, fixed } from './releases/releases'
import { continueStory, startStory } from './story'
import './page.css'
import './app.css'

// A page that the Back button brings out of the browser's cache has not started its release anew.
window.addEventListener('pageshow', ({ persisted }) => persisted && location.reload())

const asked = releaseInAddress()
const release = asked ?? findRelease(readNote('release')) ?? first
const app = await release.start()
writeNote('release', release.id)

// The story is for a first visit. A visitor who comes back finds what they left.
if (!asked && !readChoices().length) await startStory(app, fixed)
else if (!(await continueStory(app, release))) {
  history.replaceState(null, '', addressOf(release))
  createRoot(document.getElementById('root') as HTMLElement).render(
    <StrictMode>
      <Playground app={app} release={release} />
    </StrictMode>,
  )
}
