import type { AnyPath } from '../common/paths'
import type { MaybePromise } from '../common/task'
import type { StandardSchema } from '../validation/schema'
import type { Engine } from './engine'
import type { Nested } from './typing/changed'
import type { Draft } from './typing/draft'
import type { Fitting } from './typing/fitting'
import type { Existing, KeysOf } from './typing/paths'
import type { Frozen, Given, Leaf } from './typing/shape'

export type { Draft } from './typing/draft'
export type { Path } from './typing/paths'

/** What `adopt` returns, for `from`. */
export interface AdoptedSteps {
  readonly version: number
}

/** A change from one shape of the state to the next: a field change, or `replace`. */
export interface Change<in From, out To> {
  /** For the compiler only. */
  readonly '~types': (state: From) => To
}

/** An immer recipe, sync or async. It changes `draft`; `old` is the state as it was before. */
export type Recipe<Old, Next = Old> = (draft: Draft<Old, Next>, old: Frozen<Old>) => unknown

// biome-ignore lint/suspicious/noConfusingVoidType: a recipe with a block body returns void
type NoPromise = void | Exclude<Leaf, PromiseLike<unknown>> | (object & { then?: undefined })

type DownRecipe<Old, Next> = (draft: Draft<Next, Old>, next: Frozen<Next>) => NoPromise

type Down<Old, Next> = Change<Next, unknown> | DownRecipe<Old, Next>

/** A change in a list of `down`s after the first. It starts from a type that nothing names. */
type LaterDown<Old, Next> = { readonly '~types': unknown } | DownRecipe<Old, Next>

/** What may stand for a step's name. */
export interface StepOptions<Old = unknown, Next = unknown> {
  /** Stored in each record that has had the step, so it never changes once released. */
  name: string
  /** The next whole number by default. A step merged in before others takes one such as 1.5. */
  version?: number
  /** Whether a release that lacks this step can still use a record that has had it. */
  compatible?: boolean
  /** With `false`, no copy from before this step is kept: for a step that removes a secret. */
  backup?: boolean
  /** Reverses the step for `downgrade`, synchronously. `add` and `rename` need none. */
  down?: Down<Old, Next> | readonly [Down<Old, Next>?, ...LaterDown<Old, Next>[]]
}

/**
 * `Last`, if it is known. While the compiler reads a step's arguments, the type after a recipe is
 * still `never`, and the change that follows must look past it.
 */
type Or<Last, Earlier> = [Last] extends [never] ? Earlier : Last

type Then<Old, Next> = Change<Given<Old>, Next> | Recipe<Given<Old>, Given<Next>>

/** Any chain whose last type is `T`. */
export interface AnyMigrations<out T = unknown> {
  /** The version that the last step leads to. */
  readonly version: number
  /** For carryover's own use. */
  readonly '~engine': Required<Engine>
  /** For the compiler only. */
  readonly '~state': T
}

/** The type of a store's `migrations` option: a chain that ends in `Last`, if that fits. */
export type MigrationsFor<Persisted, Last> = Fitting<
  AnyMigrations<Last>,
  Given<Last>,
  Given<Persisted>
>

// biome-ignore lint/suspicious/noExplicitAny: so that the change itself draws no second error
type Unchecked = any

/** What no change is. The compiler names the field that it lacks. */
interface NinthChange extends Change<Unchecked, unknown> {
  (draft: Unchecked, old: Unchecked): unknown
  'A step takes up to eight changes. Move the rest to another step': never
}

/**
 * Shown in an error in `.step<Next>`, where the compiler infers nothing, so that no type can be
 * followed from one change to the next.
 */
type NamedTypeHint<Inferred> = unknown extends Inferred
  ? 'In .step<Next>, the first change must give Next. For several changes, leave out <Next>'
  : never

/** A chain of steps that ends in the type `T`. Each method returns a new chain. */
export interface Migrations<T> extends AnyMigrations<T> {
  /**
   * Adds one version, made of up to eight changes. Field changes and `replace` infer the next
   * type. A recipe keeps the type, unless the next one is named: `.step<Next>(name, recipe)`.
   */
  step<A = T, B = A, C = B, D = C, E = D, F = E, G = F, H = G, Inferred = unknown>(
    // biome-ignore lint/suspicious/noConfusingVoidType: the method may be called on its own
    this: { version: Inferred } | void,
    name: string | StepOptions<T, NoInfer<H>>,
    first?: Then<T, A> | NamedTypeHint<Inferred>,
    second?: Then<Or<A, T>, B>,
    third?: Then<Or<B, Or<A, T>>, C>,
    fourth?: Then<Or<C, Or<B, Or<A, T>>>, D>,
    fifth?: Then<Or<D, Or<C, Or<B, Or<A, T>>>>, E>,
    sixth?: Then<Or<E, Or<D, Or<C, Or<B, Or<A, T>>>>>, F>,
    seventh?: Then<Or<F, Or<E, Or<D, Or<C, Or<B, Or<A, T>>>>>>, G>,
    eighth?: Then<Or<G, Or<F, Or<E, Or<D, Or<C, Or<B, Or<A, T>>>>>>>, H>,
    ...tooMany: NinthChange[]
  ): Migrations<Given<H>>

  /**
   * Gives a part of the state, or with `*` each item, its own steps and version. They run after
   * all of this chain's steps, so `path` is where the part is in the latest version.
   */
  nest<const P extends AnyPath, Part>(
    path: Existing<T, P>,
    migrations: AnyMigrations<Part>,
    options?: {
      /** What the part's history is stored under; its path by default. Keep it when the path moves. */
      name?: string
    },
  ): Migrations<Given<Nested<T, KeysOf<P>, Part>>>

  /** Adds a repair that runs on every load, after the defaults and before the schema. */
  ensure(recipe: Recipe<T>): Migrations<T>

  /** Sets the schema of this version, and with it the chain's type. A load runs only the last. */
  validate<Next>(schema: StandardSchema<Next>): Migrations<Given<Next>>
  /** Sets a function that returns the state or throws, and with it the chain's type. */
  // biome-ignore lint/suspicious/noConfusingVoidType: an assertion function returns void
  validate<Next extends object | void>(
    // An ArkType schema is a function too, but one that returns its errors.
    check: ((state: unknown) => MaybePromise<Next>) & { '~standard'?: undefined },
  ): Migrations<Next extends object ? Given<Next> : T>
}
