import { createAsyncThunk, createSlice } from '@reduxjs/toolkit'
import type { z } from 'zod'
import { configSchema } from './schema'

const initialState: { cached: z.infer<typeof configSchema> | null } = { cached: null }

export const fetchConfig = createAsyncThunk('config/fetch', async () => {
  const response = await fetch('config.json', { cache: 'no-store' })
  return configSchema.parse(await response.json())
})

/** What the server sends, kept so that a start needs no request. */
export const configSlice = createSlice({
  name: 'config',
  initialState,
  reducers: {},
  extraReducers: (builder) =>
    builder.addCase(fetchConfig.fulfilled, (config, { payload }) => {
      config.cached = payload
    }),
})
