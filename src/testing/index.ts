export { assertUpgrades } from './assertUpgrades'
export { createMemoryStorage, type MemoryStorage } from './createMemoryStorage'
export { explainUpgrade } from './explainUpgrade'
export { generateRecords } from './generateRecords'
