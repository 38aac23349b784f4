// Drives the app in notes/. A `store` says which to start: see `start` in notes/main.js.

export const PLACES = ['Zustand', 'Redux'].flatMap((host) =>
  ['IndexedDB', 'localStorage'].map((storage) => ({ host, storage })),
)

function tabOf(page) {
  const call = (name, ...args) =>
    page.evaluate(([method, given]) => window.notes[method](...given), [name, args])
  return {
    page,
    start: (store) => call('start', store),
    text: (store) => call('read', store),
    notes: () => call('list'),
    report: () => call('report'),
    flush: () => call('flush'),
    add: (note) => call('add', note),
    addAt: (note, time) => call('addAt', note, time),
    /** Adds a note, and gives the storage's calls from then until the note has been stored. */
    addAndWait: (note) => call('addAndWait', note),
    /** Adds a note and, in the same task, leaves by `'reload'` or `'close'`. */
    async addAndLeave(note, exit) {
      const left = page.waitForEvent(exit === 'close' ? 'close' : 'load')
      // The page may be gone before it has answered.
      await Promise.all([left, call('addAndLeave', note, exit).catch(() => left)])
    },
    /** A script may close only a window that a script has opened. */
    async openWindow() {
      const opening = page.waitForEvent('popup')
      await page.evaluate(() => void window.open(location.href))
      const popup = await opening
      await popup.waitForFunction(() => window.notes)
      return tabOf(popup)
    },
  }
}

export async function openNotes(context, store) {
  const tab = tabOf(await context.newPage())
  await tab.page.goto('notes/')
  if (store) await tab.start(store)
  return tab
}
