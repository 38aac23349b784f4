import { useCarryover } from 'carryover/react'
import { useState } from 'react'
import { useStore } from 'zustand'
import { addressOf } from '../address'
import { hintFor, type Release } from '../releases/releases'
import type { App, Host } from '../releases/startApp'
import { PLAIN_KEY } from '../settings/plainStore'
import { KEY } from '../settings/stores'
import { BackupsPanel } from './BackupsPanel'
import { ComparisonPanel } from './ComparisonPanel'
import { Panel } from './Panel'
import { RecordPanel } from './RecordPanel'
import { ReleaseLinks } from './ReleaseLinks'
import { ReportPanel } from './ReportPanel'
import { SettingsApp } from './SettingsApp'
import { StepsPanel } from './StepsPanel'

interface Props {
  app: App
  release: Release
  firstHost: Host
}

export function Playground({ app, release, firstHost }: Props) {
  const [host, setHost] = useState(firstHost)
  const { forms, explanation, plainError, restoreError } = useStore(app.state)
  const report = useCarryover(app.handle)
  const isPlain = host === 'plain'

  function switchHost() {
    const next = isPlain ? 'carryover' : 'plain'
    history.replaceState(null, '', addressOf(release, next))
    setHost(next)
  }

  async function startOver() {
    await app.clear()
    location.assign(location.pathname)
  }

  return (
    <>
      <header className="masthead">
        <div>
          <h1>
            carryover <span>playground</span>
          </h1>
          <p>One app, four releases, and your settings in this browser’s localStorage.</p>
        </div>
        <button type="button" onClick={startOver}>
          Start over
        </button>
      </header>

      <ReleaseLinks current={release} host={host} />

      <div className="toolbar">
        <p>{hintFor(release, report.status)}</p>
        <button type="button" role="switch" aria-checked={isPlain} onClick={switchHost}>
          Plain Zustand
        </button>
      </div>

      <main>
        <SettingsApp release={release} form={forms[host]} onEdit={app.edit} />
        {isPlain ? (
          <div className="column">
            <ComparisonPanel forms={forms} error={plainError} />
            <Panel title="Report and backups">
              <p className="quiet">Plain Zustand has neither.</p>
            </Panel>
          </div>
        ) : (
          <div className="column">
            <ReportPanel report={report} />
            <StepsPanel explanation={explanation} />
          </div>
        )}
        <div className="column">
          <RecordPanel storageKey={isPlain ? PLAIN_KEY : KEY} />
          {!isPlain && (
            <BackupsPanel handle={app.handle} onRestore={app.restore} error={restoreError} />
          )}
        </div>
      </main>
    </>
  )
}
