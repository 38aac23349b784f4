/** What happened, and what to do. Each follows its subject, such as "The record". */
const MESSAGES = {
  unreadable: 'could not be read. Check the storage and its transforms, then call retry().',
  timeout: 'took too long to read. It will load when it arrives, or in a lite store on retry().',
  corrupt: 'is damaged or foreign. Restore a backup.',
  'too-large': 'is too large or too deep. Store less.',
  'too-old': 'is too old. Lower `from` to upgrade it.',
  newer: 'is from a newer release. Update the app.',
  'step-failed': 'failed. The stored record is untouched; fix the step and it will run again.',
  invalid: 'is invalid. Add a step, or fix the schema.',
  'write-failed': 'could not be saved. Check the storage; the next change tries again.',

  'unknown-step':
    'has run on the record, and is not in this build. Update the app, or list the step in `withdrawn`. If you have renamed it, change that back, or withdraw the old name to have the new step run.',
  'no-state': 'gave no state. Return the new state.',
  'new-object': 'returned a new object. Change the draft, or use replace().',
  instance: 'met an instance of a class, which no path leads into. Use a recipe.',
  'other-immer':
    "gave its draft to another immer. That version cannot read it. Give it a part of the recipe's second argument, `old`.",
  unserializable:
    'could not be saved, since the state cannot be serialized. Keep that value out of the persisted state.',
  'stamp-dropped':
    'was not saved: a transform or the blacklist drops `_persist`, so every step would run again. Let `_persist` through.',
  'no-room-for-backup': 'was upgraded, but the storage had no room for the upgrade backup.',
  'not-reconciled': 'failed. The user has the record, and the interim record is kept as a backup.',
  'owner-failed':
    'failed, so accounts cannot be told apart. It must accept every state, and give null for one that is signed out.',
  'not-removed': 'or a copy of it could not be removed. Check the storage, then call reset().',
  'no-such-backup': 'has no such backup. Take an id from listBackups().',
  'called-off': 'was not replaced, since a reset or another load came first. Try again.',
  'not-rehydrated': 'has not reached the reducer. Let REHYDRATE through your middleware.',
  discarded: 'is of a version or tag that this release discards. Add a step to keep such data.',

  'empty-text': 'is empty. Pass what exportText() gave.',
  'not-json': 'is cut off, or is not JSON. Export it again.',
  'wrong-encoding':
    'was decoded wrongly: it has U+FFFD or NUL in place of characters. Read the file in its own encoding.',
  'other-store': "has none of this store's fields. Pass what this store's exportText() gave.",
  'other-format':
    "is JSON, but no record of this host: it may be the other host's, a bare state or a dump of a whole storage. Pass what exportText() gave; `carryover upgrade` reads other forms.",

  'not-loaded': 'Changes are not saved until the store loads.',
  repaired: 'The schema refused these values. If they are good, fix the schema; a backup has them.',
  conflicts:
    'Two copies of the data both changed these values. The copy that gave way is kept as a backup. With `reconcile: "merge"`, which suits a store of independent fields, only these values give way.',
  chosen:
    'was used whole, since two copies of the data could not be joined. The report says why, and names any backup of the other.',
  waiting:
    'was used. Changes that were saved beside it by a newer version wait for a release that can load them.',
  'migrate-and-migrations':
    '`migrations` takes a chain, in place of `migrate` and `version`. Move those into defineMigrations({ from: adopt(steps, version) }).',
}

export type Topic = keyof typeof MESSAGES

/** A production build has the topic in place of the message, and the manual has the rest. */
export const explain = (topic: Topic): string => {
  try {
    if (process.env.NODE_ENV !== 'production') return MESSAGES[topic]
  } catch {
    // A page with no bundler has no `process`.
  }
  return `(${topic}): see carryover/docs/messages.md`
}
