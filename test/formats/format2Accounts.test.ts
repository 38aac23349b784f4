import { readFileSync } from 'node:fs'
import { expect, test, vi } from 'vitest'
import { contract, DAY } from '../contract/contract'
import { ACCOUNTS_WRITTEN_AT, renamed } from './releaseAccounts'

// Index entries with `loggedOut` and `from`. Never change these samples.

contract((world) => {
  const thaw = (sample) => {
    const w = world()
    const file = new URL(`frozen/${w.host.name}.format-2-accounts.json`, import.meta.url)
    const entries = JSON.parse(readFileSync(file, 'utf8'))[sample]
    for (const [key, text] of Object.entries(entries)) w.storage.data.set(key, text)
    vi.setSystemTime(ACCOUNTS_WRITTEN_AT + DAY)
    return w
  }

  test('format 2: a logout on a broken release holds after the fix', async () => {
    const w = thaw('loggedOut')
    expect((await w.start(renamed)).state()).toEqual(renamed.defaults)
    expect(w.everything()).not.toContain('ann')
  })

  test('format 2: work on what was read from a newer record is joined to it', async () => {
    const app = await thaw('readFromNewer').start(renamed)
    expect(app.state()).toEqual({ user: 'ann', fontSize: 18, theme: 'dark' })
  })
})
