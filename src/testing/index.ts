export { createMemoryStorage, type MemoryStorage } from './createMemoryStorage'
