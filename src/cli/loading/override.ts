export type Restore = () => void

/** Replaces a property, also one with a getter, and gives a function that puts it back. */
export const override = (target: object, key: string, value: unknown): Restore => {
  const before = Object.getOwnPropertyDescriptor(target, key)
  Object.defineProperty(target, key, { value, configurable: true, writable: true })
  return () =>
    before ? Object.defineProperty(target, key, before) : Reflect.deleteProperty(target, key)
}
