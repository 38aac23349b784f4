// Measures the built package beside the plain hosts in Chromium.
// Usage: npm run bench:browser [-- --leaving]
// It times saves to IndexedDB, as `npm run bench` does too. With --leaving it counts instead how
// often a change is kept that is made just before a reload or a close, in about ten minutes.
import { parseArgs } from 'node:util'
import { printBrowserSaves, printLastChanges } from './printBrowser.mjs'

const { leaving } = parseArgs({ options: { leaving: { type: 'boolean' } } }).values

await (leaving ? printLastChanges() : printBrowserSaves())
