import { transform } from 'esbuild'
import type { Rolldown } from 'tsdown'

/** `t` and `u` are left to a minified immer, whose drafts have them. */
const LETTERS = 'abcdefghijklmnopqrsvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ'

/** By its place in the list alone, so that every chunk, in both module forms, agrees. */
export const shortNameAt = (index: number): string =>
  `${LETTERS[index % LETTERS.length]}${Math.floor(index / LETTERS.length) || ''}`

/** Gives the properties in `names` short names, in each source file before it is bundled. */
export const shortenNames = (names: readonly string[]): Rolldown.Plugin => ({
  name: 'shorten-names',
  transform: {
    filter: { id: { include: /\.ts$/, exclude: /\.d\.ts$/ } },
    async handler(source) {
      const { code } = await transform(source, {
        loader: 'ts',
        mangleProps: new RegExp(`^(${names.join('|')})$`),
        mangleCache: Object.fromEntries(names.map((name, i) => [name, shortNameAt(i)])),
      })
      return { code, moduleType: 'js' }
    },
  },
})
