// The kinds of storage in H2, as `createDisk` takes them.

const raise = (error) => {
  throw error
}

export const STORAGES = {
  ordinary: {},
  'throws for a missing key': { missing: (key) => raise(new Error(`No such file: ${key}`)) },
  'throws no error for a missing key': { missing: () => raise(undefined), givesNoReason: true },
  "answers a missing key with ''": { missing: () => '' },
  "answers a missing key with 'null'": { missing: () => 'null' },
  "answers a missing key with '{}'": { missing: () => '{}' },
  'refuses to read a long value': { readLimit: 500 },
  'takes dots in a key as a path': { hasPaths: true },
  'ignores the key': { keyOf: (_, own) => own, hasOneKey: true },
  'refuses other keys': {
    keyOf: (key, own) => (key === own ? key : raise(new Error(`No route for ${key}`))),
    hasOneKey: true,
  },
  // Two tabs would undo each other's writes on these, whatever they did.
  'shows a write late': { lateBy: 20, isForOneTab: true },
  'debounces all keys together': { lateBy: 20, debounces: true, isForOneTab: true },
  'keeps all keys in one file': { isOneFile: true, isForOneTab: true },
}
