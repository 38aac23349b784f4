import { type ReactNode, useId } from 'react'
import type { Verdict } from '../verdicts'

interface Props {
  title: string
  verdict: Verdict
  children: ReactNode
}

/** The app on one host, under a line on how it has fared. */
export function Side({ title, verdict, children }: Props) {
  const id = useId()
  return (
    <section className="side" aria-labelledby={id}>
      <h2 id={id}>{title}</h2>
      <output data-tone={verdict.tone}>{verdict.text}</output>
      {children}
    </section>
  )
}
