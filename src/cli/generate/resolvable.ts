import type { StoreCheck } from '../checks/checkStore'
import type { Finding } from '../checks/findings'
import type { AppFlags } from '../source/readApp'
import { shellWord } from './answers'
import { differences } from './differences'
import { releasedShape } from './storedShape'

const FIELD_CODES = ['field-removed', 'field-retyped', 'field-required']

/** Whether a new step resolves a finding. */
const isResolvable = (check: StoreCheck, { code, step }: Finding): boolean => {
  if (FIELD_CODES.includes(code)) return true
  // An `ensure` is written for today's state, and throws on one that lacks its step.
  if (code === 'step-failed') return step === 'ensure'
  const { host, hasMigrate, found } = check.current
  if (code !== 'not-loaded' || host !== 'zustand' || hasMigrate) return false
  // The version was raised for a change of type, and its `migrate` is still to come.
  return differences(releasedShape(check), found?.type ?? {}).length > 0
}

/** The findings after which it is not known what records hold when a new step meets them. */
const BLOCKING_CODES = [
  'step-removed',
  'step-renamed',
  'step-renumbered',
  'step-failed',
  'version-lowered',
  'not-loaded',
  'not-run',
]

/** The findings that a new step resolves. There are none while another must be fixed first. */
export const resolvableFindings = (check: StoreCheck): Finding[] => {
  const own = check.findings.filter((finding) => isResolvable(check, finding))
  const isBlocked = check.findings.some(
    (one) => !own.includes(one) && BLOCKING_CODES.includes(one.code),
  )
  return isBlocked || !check.folder.recorded.length ? [] : own
}

/** Gives each finding that `generate` can resolve the call of that command. */
export const withCommand = (
  check: StoreCheck,
  findings: Finding[],
  { project, config }: AppFlags,
  against?: string,
): Finding[] => {
  const resolvable = resolvableFindings({ ...check, findings })
  const flags = Object.entries({ project, config, against }).flatMap(([name, value]) =>
    value === undefined ? [] : `--${name} ${shellWord(value)}`,
  )
  const command = ['npx carryover generate', ...flags].join(' ')
  return findings.map((one) => (resolvable.includes(one) ? { ...one, command } : one))
}
