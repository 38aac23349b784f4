// What a user can do in the app. One choice is made in both apps, and noted for the verdicts.
import type { Form } from './releases/form'

export type Choice =
  | { kind: 'theme'; value: Form['look']['theme'] }
  | { kind: 'fontSize'; value: number }
  | { kind: 'locale'; value: Form['locale'] }
  | { kind: 'listed' | 'visited'; name: string; value: boolean }

/** A place is listed only once, so its id comes from its name. */
export const idOf = (name: string): string => name.toLowerCase()

const findPlace = ({ places }: Form, name: string) => places.find(({ id }) => id === idOf(name))

/** Whether the settings are as the choice left them. */
export function holds(form: Form, choice: Choice): boolean {
  switch (choice.kind) {
    case 'theme':
    case 'fontSize':
      return form.look[choice.kind] === choice.value
    case 'locale':
      return form.locale === choice.value
    case 'listed':
      return !!findPlace(form, choice.name) === choice.value
    case 'visited':
      return !!findPlace(form, choice.name)?.visited === choice.value
  }
}

export function apply(form: Form, choice: Choice): Form {
  if (holds(form, choice)) return form
  if (choice.kind === 'locale') return { ...form, locale: choice.value }
  if (!('name' in choice)) return { ...form, look: { ...form.look, [choice.kind]: choice.value } }

  const { kind, name, value } = choice
  const id = idOf(name)
  if (kind === 'visited') {
    const places = form.places.map((each) => (each.id === id ? { ...each, visited: value } : each))
    return { ...form, places }
  }
  const others = form.places.filter((each) => each.id !== id)
  return { ...form, places: value ? [...others, { id, name, visited: false }] : others }
}

/** Whether a later choice takes the place of an earlier one. */
export function replaces(later: Choice, earlier: Choice): boolean {
  if (!('name' in later && 'name' in earlier)) return later.kind === earlier.kind
  const isRemoval = later.kind === 'listed' && !later.value
  return idOf(later.name) === idOf(earlier.name) && (isRemoval || later.kind === earlier.kind)
}

function nameOf(choice: Choice): string {
  switch (choice.kind) {
    case 'theme':
      return `the ${choice.value} theme`
    case 'fontSize':
      return `the ${choice.value} px text`
    case 'locale':
      return `the ${choice.value} dates`
    case 'listed':
      return choice.value ? choice.name : `the removal of ${choice.name}`
    case 'visited':
      return `the ${choice.value ? 'tick' : 'cleared tick'} for ${choice.name}`
  }
}

const list = new Intl.ListFormat('en-GB')

/** Choices as part of a sentence: "Oslo and the dark theme". */
export const namesOf = (choices: Choice[]): string => list.format(choices.map(nameOf))
