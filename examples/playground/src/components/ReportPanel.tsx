import type { Report } from 'carryover'
import { Panel } from './Panel'

const MEANINGS: Record<Report['status'], string> = {
  loading: 'The stored data is being read.',
  fresh: 'Nothing was stored, so the app started on its defaults.',
  current: 'The stored data was up to date, so no step ran at this start.',
  upgraded: 'The stored data was upgraded and validated.',
  invalidated: 'The stored data was reset on purpose.',
  newer: 'A later release wrote the stored data. It is kept for when that release is back.',
  failed: 'The stored data did not load, and the app runs without it.',
}

const SAVING: Record<Report['saving'], string> = {
  record: 'to the record',
  interim: 'to an interim record',
  off: 'off',
}

export function ReportPanel({ report }: { report: Report }) {
  const { status, from, to, saving, repaired, dropped, conflicts, error } = report
  return (
    <Panel
      title="Report"
      aside={
        <output className="badge" data-status={status}>
          {status}
        </output>
      }
    >
      <p>{MEANINGS[status]}</p>
      <dl className="facts">
        <Fact name="Found" value={from === undefined ? '' : `version ${from}`} />
        <Fact name="This release" value={`version ${to}`} />
        <Fact name="Saving" value={SAVING[saving]} />
        <Fact name="Repaired" value={repaired.join(', ')} />
        <Fact name="Dropped" value={dropped.join(', ')} />
        <Fact name="Conflicts" value={conflicts.join(', ')} />
      </dl>
      {error && (
        <p className="problem" role="alert">
          <code>{error.code}</code> {error.message}
        </p>
      )}
    </Panel>
  )
}

function Fact({ name, value }: { name: string; value: string }) {
  if (!value) return null
  return (
    <div>
      <dt>{name}</dt>
      <dd>{value}</dd>
    </div>
  )
}
