'use client'

export { CarryoverGate, type CarryoverGateProps } from './CarryoverGate'
export { useCarryover } from './useCarryover'
