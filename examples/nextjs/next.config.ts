import type { NextConfig } from 'next'

// carryover needs no config. This only keeps `next dev` from writing files into the checkout.
export default { agentRules: false, experimental: { agentUpgrade: false } } satisfies NextConfig
