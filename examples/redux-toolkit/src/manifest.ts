// The steps that the app gave to redux-persist's `createMigrate` before it used carryover.

interface StateV0 {
  todos: string[]
}

export interface StateV1 {
  todos: { text: string; done: boolean }[]
  hideDone: boolean
}

export interface StateV2 {
  list: { items: { text: string; done: boolean }[]; hideDone: boolean }
}

export const manifest = {
  1: (state: StateV0): StateV1 => ({
    ...state,
    todos: state.todos.map((text) => ({ text, done: false })),
    hideDone: false,
  }),
  2: ({ todos, hideDone, ...rest }: StateV1): StateV2 => ({
    ...rest,
    list: { items: todos, hideDone },
  }),
}
