import { createSlice, type PayloadAction } from '@reduxjs/toolkit'
import type { z } from 'zod'
import type { listSchema } from './schema'

const initialState: z.infer<typeof listSchema> = { items: [], hidePacked: false }

export const listSlice = createSlice({
  name: 'list',
  initialState,
  reducers: {
    added({ items }, { payload: text }: PayloadAction<string>) {
      if (!items.some((item) => item.text === text)) items.push({ text, packed: false })
    },
    toggled({ items }, { payload: text }: PayloadAction<string>) {
      const item = items.find((each) => each.text === text)
      if (item) item.packed = !item.packed
    },
    removed(list, { payload: text }: PayloadAction<string>) {
      list.items = list.items.filter((item) => item.text !== text)
    },
    hidingToggled(list) {
      list.hidePacked = !list.hidePacked
    },
  },
})

export const { added, toggled, removed, hidingToggled } = listSlice.actions
