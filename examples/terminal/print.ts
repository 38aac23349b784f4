import { inspect } from 'node:util'
import type { Report } from 'carryover'
import type { Explanation } from 'carryover/testing'
import colors from 'picocolors'

const show = (value: unknown) => inspect(value, { depth: null, breakLength: 90 })
const indented = (text: string) => console.log(text.replace(/^/gm, '    '))

export const printTitle = (title: string) => console.log(`\n${colors.bold(colors.cyan(title))}`)

export const printHeading = (heading: string) => console.log(`\n  ${colors.bold(heading)}`)

export const printState = (state: unknown) => indented(show(state))

export function printSteps(steps: Explanation['diffs']): void {
  for (const { step, version, diff } of steps) {
    indented(`${version}. ${step}`)
    for (const change of diff) {
      const line = (value: unknown) => `${change.path.join('.')}: ${show(value)}`
      const lines = (sign: string, value: unknown) =>
        `     ${sign} ${line(value).replaceAll('\n', '\n       ')}`
      if ('before' in change) indented(colors.red(lines('-', change.before)))
      if ('after' in change) indented(colors.green(lines('+', change.after)))
    }
  }
}

export function printReport({ status, from, to, steps, error }: Report, writes: number): void {
  indented(`status: ${status}, from version ${from} to ${to}`)
  indented(`steps run: ${steps.join(', ') || 'none'}`)
  indented(`writes to the record: ${writes}`)
  if (error) indented(colors.red(`error: ${error.message}`))
}
