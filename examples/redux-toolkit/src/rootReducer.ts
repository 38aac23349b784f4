import { combineSlices } from '@reduxjs/toolkit'
import { configSlice } from './configSlice'
import { listSlice } from './listSlice'

export const rootReducer = combineSlices(listSlice, configSlice)
