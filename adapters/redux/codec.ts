import { createPersistoid, type PersistConfig, type Persistoid } from 'redux-persist'
import { type Fields, same } from '../../src/common/data'
import { fail } from '../../src/common/errors'
import { fromReduxPersist } from '../../src/common/formats'
import type { StoredRecord } from '../../src/common/record'
import { parse } from '../../src/common/text'
import type { Raw } from '../../src/storage/types'

/** The options that the host's own types leave out or narrow. */
export interface HostConfig extends Omit<PersistConfig<Fields>, 'serialize'> {
  serialize?: boolean | ((value: unknown) => unknown)
  deserialize?: boolean | ((value: unknown) => unknown)
}

export const decode = (raw: Raw, { deserialize, transforms = [] }: HostConfig): StoredRecord => {
  const read =
    typeof deserialize === 'function' ? deserialize : deserialize === false ? undefined : parse
  // A text to import is JSON even where the storage holds objects.
  const outer = read ? read(raw) : typeof raw === 'string' ? parse(raw) : raw
  const dropped: string[] = []
  const record = fromReduxPersist(outer, (field, key, whole) => {
    const stored = read ? read(field) : field
    const value = transforms.reduceRight(
      (part, transform) => transform.out(part, key, whole),
      stored,
    )
    // As a transform for one slice does when its decryption key is wrong.
    if (value === undefined) dropped.push(key)
    return value
  })
  const owned = read === parse && !transforms.length
  return { ...record, version: record.version ?? -1, dropped, owned }
}

/**
 * Serializes through the host's own persistoid, which applies the filters and transforms and
 * keeps what has not changed from one save to the next.
 */
const writer = (config: HostConfig): ((state: Fields) => Raw) => {
  const { serialize = true } = config
  const write = typeof serialize === 'function' ? serialize : serialize ? JSON.stringify : undefined
  let persistoid: Persistoid | undefined
  let thrown: unknown[] = []
  let raw: Raw
  return (state) => {
    persistoid ??= createPersistoid({
      ...config,
      throttle: 0,
      serialize(value: unknown) {
        // The host would log this, and save the slice's last value as if nothing had happened.
        try {
          return write ? write(value) : value
        } catch (error) {
          thrown.push(error)
        }
      },
      storage: {
        async setItem(_: string, value: Raw) {
          // With `serialize: false` this is the persistoid's own object, which it goes on changing.
          raw = write ? value : { ...(value as Fields) }
        },
      },
    } as never)
    try {
      persistoid.update(state)
      persistoid.flush()
    } catch (error) {
      thrown.push(error)
    }
    if (!thrown.length) return raw
    const [error] = thrown
    // Its queue is emptied so that it cannot throw from its timer, and it is not used again.
    for (const _ in state) {
      try {
        persistoid.flush()
      } catch {}
    }
    persistoid = undefined
    thrown = []
    throw error
  }
}

/** `live` gives the store's whole state, which a transform may look at. */
export const encoder = (given: HostConfig, live: () => Fields): ((record: StoredRecord) => Raw) => {
  const config: HostConfig = {
    ...given,
    // The state comes filtered, and then with the slices of a newer release put back.
    whitelist: undefined,
    blacklist: given.blacklist?.filter((name) => name === '_persist'),
    transforms: given.transforms?.map((transform) => ({
      in: (value, key, state) => transform.in(value, key, { ...live(), ...state }),
      out: (...args) => transform.out(...args),
    })),
  }
  const write = writer(config)
  let isProven = false
  return ({ state, version, stamp }) => {
    const whole = {
      ...(state as Fields),
      _persist: { version, rehydrated: true, ...(stamp && { carryover: stamp }) },
    }
    if (stamp && !isProven) {
      try {
        const back = decode(writer({ ...config, whitelist: [] })(whole), config)
        isProven = back.version === version && same(back.stamp, stamp)
      } catch {}
      if (!isProven) {
        fail('write-failed', {
          message:
            'The record was not saved: a transform or the blacklist drops `_persist`, so every step would run again. Let `_persist` through.',
        })
      }
    }
    return write(whole)
  }
}
