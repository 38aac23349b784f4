// Where a chain is written, and where in it a new step goes.
import type TS from 'typescript'
import { keysOf } from '../../common/paths'
import { lastLink } from '../source/outline'
import { argumentOf, type Lookup, literal, texts, type Value } from '../source/values'

/** A call of one of a chain's methods. */
interface Link {
  call: Value
  method: string
}

/** A call of `.nest`. */
export interface NestSite {
  call: Value
  keys: string[]
  /** Nothing, for a part whose chain is put together at run time. */
  site?: ChainSite
}

/** A chain in the app's source. */
export interface ChainSite {
  chain: Lookup
  /** The call of `defineMigrations`. */
  start: TS.CallExpression
  /** The expression that a new step follows. */
  anchor: TS.Node
  hasSteps: boolean
  nests: NestSite[]
}

/** The calls that make a chain, the last first, up to its start. */
const linksOf = (chain: Lookup): { links: Link[]; start: Value } | undefined => {
  const links: Link[] = []
  let link = lastLink(chain)
  for (; link?.before && !links.some(({ call }) => call.node === link?.call.node); ) {
    links.push({ call: link.call, method: link.method })
    link = lastLink(link.before)
  }
  return link?.isStart ? { links, start: link.call } : undefined
}

/** The links that are about today's state, and so stay below a new step. An earlier schema does not. */
const closingLinks = (links: Link[]): Link[] => {
  const schemas = links.filter(({ method }) => method === 'validate')
  const end = links.findIndex((link) => link.method === 'step' || link === schemas[1])
  return end < 0 ? links : links.slice(0, end)
}

const nestOf = ({ call }: Link): NestSite[] => {
  const path = argumentOf(call, 0)
  const given = literal(path)?.toString() ?? texts(path)
  return given ? [{ call, keys: keysOf(given), site: siteOf(argumentOf(call, 1)) }] : []
}

/** Nothing, for a chain that is put together at run time, or in a package. */
export const siteOf = (chain: Lookup): ChainSite | undefined => {
  const { links, start } = linksOf(chain) ?? {}
  if (!links || !start) return undefined
  const first = closingLinks(links).at(-1)?.call.node as TS.CallExpression | undefined
  const anchor = first
    ? (first.expression as TS.PropertyAccessExpression).expression
    : (links[0]?.call ?? start).node
  if (anchor.getSourceFile().fileName.includes('/node_modules/')) return undefined
  return {
    chain,
    start: start.node as TS.CallExpression,
    anchor,
    hasSteps: links.some(({ method }) => method === 'step'),
    nests: links.filter(({ method }) => method === 'nest').flatMap(nestOf),
  }
}
