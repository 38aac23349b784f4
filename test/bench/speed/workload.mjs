// One app's state and history. Each step is written in every style that is measured.
import { add, convert, rename } from 'carryover'
import { z } from 'zod'

const TASK_BYTES = 100
const PRIORITIES = ['low', 'mid', 'top']

const taskOf = (id) => {
  const task = { id, title: '', completed: id % 4 === 0, priority: id % 3 }
  const room = TASK_BYTES - JSON.stringify(task).length - ','.length
  return { ...task, title: `Task ${id}`.padEnd(room, ' to do') }
}

/** The state at version 0. */
export const stateOf = (bytes) => ({
  settings: { theme: 'dark' },
  tasks: Array.from({ length: bytes / TASK_BYTES }, (_, id) => taskOf(id)),
})

export const defaults = { settings: { theme: 'light' }, tasks: [] }

export const firstShape = {
  settings: { theme: z.string() },
  task: { id: z.number(), title: z.string(), completed: z.boolean(), priority: z.number() },
}

export const schemaOf = ({ settings, task }) =>
  z.object({ settings: z.object(settings), tasks: z.array(z.object(task)) })

const large = [
  {
    change: convert('tasks.*.priority', (priority) => PRIORITIES[priority]),
    recipe(state) {
      for (const task of state.tasks) task.priority = PRIORITIES[task.priority]
    },
    spread: (state) => ({
      ...state,
      tasks: state.tasks.map((task) => ({ ...task, priority: PRIORITIES[task.priority] })),
    }),
    shape: (shape) => ({ ...shape, task: { ...shape.task, priority: z.enum(PRIORITIES) } }),
  },
  {
    change: add('tasks.*.tags', []),
    recipe(state) {
      for (const task of state.tasks) task.tags = []
    },
    spread: (state) => ({ ...state, tasks: state.tasks.map((task) => ({ ...task, tags: [] })) }),
    shape: (shape) => ({ ...shape, task: { ...shape.task, tags: z.array(z.string()) } }),
  },
  {
    change: rename('tasks.*.completed', 'tasks.*.done'),
    recipe(state) {
      for (const task of state.tasks) {
        task.done = task.completed
        delete task.completed
      }
    },
    spread: (state) => ({
      ...state,
      tasks: state.tasks.map(({ completed, ...task }) => ({ ...task, done: completed })),
    }),
    shape: ({ settings, task: { completed, ...task } }) => ({
      settings,
      task: { ...task, done: completed },
    }),
  },
]

const small = (number) => {
  const name = `option${number}`
  return {
    recipe(state) {
      state.settings[name] = number
    },
    spread: (state) => ({ ...state, settings: { ...state.settings, [name]: number } }),
    shape: (shape) => ({ ...shape, settings: { ...shape.settings, [name]: z.number() } }),
  }
}

/** Three steps, evenly spaced, go through every task; the rest add a setting. One alone is large. */
export const stepsOf = (length) => {
  const places = large.map((_, i) => Math.floor((length * (i + 1)) / (large.length + 1)))
  return Array.from({ length }, (_, i) => large[places.indexOf(i)] ?? small(i))
}

/** What a user does: one task gets another title. */
export const retitle = (state, number) => {
  const at = number % state.tasks.length
  return { tasks: state.tasks.with(at, { ...state.tasks[at], title: `Change ${number}` }) }
}
