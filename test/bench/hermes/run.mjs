// Measures the built package beside the plain hosts on the Hermes VM, which has no JIT.
// Usage: npm run bench:hermes
// That builds, and the first time installs test/platforms. `npm run bench` has the same table.
// The script that runs is left in test/platforms/node_modules/.cache/bench.js, for a profile by
// `hermes -O -w -Xmicrotask-queue -sample-profiling`.
import { printHermes } from './printHermes.mjs'

printHermes()
