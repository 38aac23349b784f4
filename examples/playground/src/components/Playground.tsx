import { useCarryover } from 'carryover/react'
import { useStore } from 'zustand'
import { useTexts } from '../records'
import type { Release } from '../releases/releases'
import type { App } from '../releases/startApp'
import { judgeCarryover, judgePlain } from '../verdicts'
import { BackupsPanel } from './BackupsPanel'
import { MergePanel } from './MergePanel'
import { Narration } from './Narration'
import { ReportPanel } from './ReportPanel'
import { SettingsApp } from './SettingsApp'
import { Side } from './Side'
import { StepsPanel } from './StepsPanel'
import { StoragePanel } from './StoragePanel'
import { TextPanel } from './TextPanel'
import { Timeline } from './Timeline'

export function Playground({ app, release }: { app: App; release: Release }) {
  const state = useStore(app.state)
  const { forms, merged, explanation, restoreError } = state
  const report = useCarryover(app.handle)
  const texts = useTexts()

  return (
    <>
      <header className="masthead">
        <h1>
          carryover <span>playground</span>
        </h1>
        <p>
          One user, four releases, with and without carryover. A change in either app is made in
          both.
        </p>
      </header>
      <Timeline current={release} />
      <Narration release={release} report={report} />

      <main>
        <div className="comparison">
          <Side title="With carryover" verdict={judgeCarryover(state, report)}>
            <SettingsApp release={release} form={forms.carryover} onEdit={app.edit} />
          </Side>
          <Side title="Plain Zustand" verdict={judgePlain(state, report, texts)}>
            <SettingsApp release={release} form={forms.plain} onEdit={app.edit} />
          </Side>
          <div className="column">
            {merged ? (
              <MergePanel merged={merged} conflicts={report.conflicts} />
            ) : (
              <StoragePanel {...texts} />
            )}
            <ReportPanel report={report} />
          </div>
        </div>
        <div className="details">
          <div className="column">
            <StepsPanel explanation={explanation} />
            <BackupsPanel handle={app.handle} onRestore={app.restore} error={restoreError} />
          </div>
          <TextPanel title="carryover’s record" text={texts.record} />
          <div className="column">
            <TextPanel title="carryover’s interim record" text={texts.interim} />
            <TextPanel title="Plain Zustand’s record" text={texts.plain} />
          </div>
        </div>
      </main>
    </>
  )
}
