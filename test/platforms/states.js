// What a user of releases.js has: in the first release, after the upgrade, and on the defaults.
export const OLD = {
  dark: true,
  note: 'Grüße 🌍',
  tasks: [
    { id: 2, priority: 1 },
    { id: 1, priority: 0 },
  ],
}

export const UPGRADED = {
  look: { dark: true, size: 14 },
  note: 'Grüße 🌍',
  tasks: [
    { id: 1, priority: 'low' },
    { id: 2, priority: 'high' },
  ],
}

export const DEFAULTS = { look: { dark: false, size: 14 }, note: '', tasks: [] }
