import { useCarryover } from 'carryover/react'
import { useStore } from 'zustand'
import { useTexts } from '../records'
import { first, type Release } from '../releases/releases'
import type { App } from '../releases/startApp'
import { startStory } from '../story'
import { useBackups } from '../useBackups'
import { judge } from '../verdicts'
import { BackupsPanel } from './BackupsPanel'
import { ChoicesPanel } from './ChoicesPanel'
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
  const { forms, choices, update, explanation, plainSaveError, restoreError } = useStore(app.state)
  const report = useCarryover(app.handle)
  const texts = useTexts()
  const backups = useBackups(app.handle)
  // A verdict that had not seen the backups would call their contents lost.
  if (!backups) return null

  const ours = judge(choices, {
    shown: forms.carryover,
    stored: [texts.record, ...texts.interims],
    backups: backups.map(({ text }) => text),
    saveError: report.error?.code === 'write-failed' ? report.error.code : undefined,
  })
  const plain = judge(choices, {
    shown: forms.plain,
    stored: [texts.plain],
    backups: [],
    saveError: plainSaveError,
  })

  return (
    <>
      <header className="masthead">
        <h1>
          carryover <span>playground</span>
        </h1>
        <p>
          One app goes through four releases, with carryover and on plain Zustand, to show what its
          user gets to keep.
        </p>
      </header>
      <Timeline current={release} />
      <Narration release={release} report={report} onStartAgain={() => startStory(app, first)} />

      <main>
        <div className="comparison">
          <Side title="With carryover" verdict={ours} onBringBack={app.bringBack}>
            <SettingsApp release={release} form={forms.carryover} onChoose={app.choose} />
          </Side>
          <Side title="Plain Zustand" verdict={plain}>
            <SettingsApp release={release} form={forms.plain} onChoose={app.choose} />
          </Side>
          <div className="column">
            <ChoicesPanel choices={choices} />
            {update.merge ? (
              <MergePanel record={update.record} merge={update.merge} />
            ) : (
              <StoragePanel {...texts} />
            )}
            <ReportPanel report={report} />
          </div>
        </div>
        <div className="details">
          <div className="column">
            <StepsPanel explanation={explanation} />
            <BackupsPanel backups={backups} onRestore={app.restore} error={restoreError} />
          </div>
          <TextPanel title="carryover’s record" texts={[texts.record]} />
          <div className="column">
            <TextPanel title="carryover’s interim record" texts={texts.interims} />
            <TextPanel title="Plain Zustand’s record" texts={[texts.plain]} />
          </div>
        </div>
      </main>
    </>
  )
}
