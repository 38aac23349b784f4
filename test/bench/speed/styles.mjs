// The ways to run a list of steps: a chain for carryover, or a manifest for a plain host.
import { adopt, defineMigrations } from 'carryover'
import { Immer, produce } from 'immer'
import { createVersionedEntity } from 'verzod'
import { firstShape, schemaOf } from './workload.mjs'

const chainOf = (changes) =>
  changes.reduce((chain, change, i) => chain.step(`step-${i + 1}`, change), defineMigrations())

const byVersion = (values) => Object.fromEntries(values.map((value, i) => [i + 1, value]))

const plain = (steps, toFunction) => ({
  version: steps.length,
  manifest: byVersion(steps.map(toFunction)),
})

const changes = (steps) => chainOf(steps.map((step) => step.change ?? step.recipe))

const verzod = (steps) => {
  let shape = firstShape
  const later = steps.map((step) => {
    shape = step.shape(shape)
    return { initial: false, schema: schemaOf(shape), up: step.spread }
  })
  const entity = createVersionedEntity({
    latestVersion: steps.length,
    versionMap: { 0: { initial: true, schema: schemaOf(firstShape) }, ...byVersion(later) },
    getVersion: () => 0,
  })
  return {
    version: steps.length,
    manifest: { [steps.length]: (state) => entity.safeParse(state).value },
  }
}

const unfrozen = new Immer({ autoFreeze: false })

const spreads = (steps) => plain(steps, (step) => step.spread)
const producing = (steps) => plain(steps, (step) => produce(step.recipe))
const inPlace = (steps) =>
  plain(steps, (step) => (state) => {
    step.recipe(state)
    return state
  })

/** The manifest of a plain style, given to `adopt`. */
const adopted = (style) => (steps) => {
  const { manifest, version } = style(steps)
  return { migrations: defineMigrations({ from: adopt(manifest, version) }) }
}

export const styles = {
  changes: (steps) => ({ migrations: changes(steps) }),
  lite: (steps) => ({ migrations: changes(steps), isLite: true }),
  recipes: (steps) => ({ migrations: chainOf(steps.map((step) => step.recipe)) }),
  schema: (steps) => ({
    migrations: changes(steps).validate(
      schemaOf(steps.reduce((shape, step) => step.shape(shape), firstShape)),
    ),
  }),
  spreads,
  produce: producing,
  unfrozen: (steps) => plain(steps, (step) => unfrozen.produce(step.recipe)),
  inPlace,
  verzod,
  adoptedSpreads: adopted(spreads),
  adoptedInPlace: adopted(inPlace),
  adoptedProduce: adopted(producing),
}

/** A manifest as Zustand's `migrate`. */
export const migrateOf = (manifest) => (state, from) =>
  Object.entries(manifest).reduce((old, [to, step]) => (to > from ? step(old) : old), state)
