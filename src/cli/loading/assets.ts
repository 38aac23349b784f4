const STYLE = /\.(css|s[ac]ss|less|styl|pcss)$/
const OTHER =
  /\.(svg|png|jpe?g|gif|webp|avif|ico|bmp|woff2?|[ot]tf|eot|mp[34]|wav|ogg|webm|pdf|txt|mdx?|html|wasm|glsl)$|\?(raw|url|inline|worker|react)\b/i

/** Whether an import is of something that only a bundler can load. */
export const isAsset = (id: string): boolean => STYLE.test(id) || OTHER.test(id)

/** What a bundler would make of a style or an asset: class names, or an address. */
export const stubOf = (id: string) => {
  const names = new Proxy({}, { get: (_, key) => (typeof key === 'string' ? key : undefined) })
  return { __esModule: true, default: STYLE.test(id) ? names : id }
}

/** The same for the imports of packages, as jiti's `virtualModules`. */
export const ASSETS = new Proxy({} as Record<string, unknown>, {
  has: (_, id) => isAsset(String(id)),
  get: (_, id) => stubOf(String(id)),
})
