// Does one job, and prints its result. It is bundled first, as an app would be.
import { once } from './once.mjs'
import { write } from './records.mjs'
import { time } from './time.mjs'

const [name, job] = process.argv.slice(2)
const result = await { once, time, write }[name](JSON.parse(job))
console.log(JSON.stringify(result ?? null))
