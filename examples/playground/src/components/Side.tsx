import { type ReactNode, useId } from 'react'
import { type Choice, namesOf } from '../choices'
import type { Verdict } from '../verdicts'

interface Props {
  title: string
  verdict: Verdict
  onBringBack?(choices: Choice[]): void
  children: ReactNode
}

/** One of the two apps, under a line on how it has fared. */
export function Side({ title, verdict, onBringBack, children }: Props) {
  const id = useId()
  const { tone, text, inBackup } = verdict
  return (
    <section className="side" aria-labelledby={id}>
      <h2 id={id}>{title}</h2>
      <div className="verdict" data-tone={tone}>
        <output>{text}</output>
        {inBackup.length > 0 && (
          <button type="button" onClick={() => onBringBack?.(inBackup)}>
            Bring back {namesOf(inBackup)}
          </button>
        )}
      </div>
      {children}
    </section>
  )
}
