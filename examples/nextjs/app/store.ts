'use client'

import { persist } from 'carryover/zustand'
import { create } from 'zustand'
import { migrations } from './migrations'

interface ReadingList {
  books: { id: number; title: string; isRead: boolean }[]
  add(title: string): void
  toggle(id: number): void
}

export const useBooks = create<ReadingList>()(
  persist(
    (set) => ({
      books: [],
      add: (title) =>
        set(({ books }) => ({ books: [...books, { id: Date.now(), title, isRead: false }] })),
      toggle: (id) =>
        set(({ books }) => ({
          books: books.map((book) => (book.id === id ? { ...book, isRead: !book.isRead } : book)),
        })),
    }),
    { name: 'books', migrations },
  ),
)

// A server component can pass an export of this file on, but cannot read a field of one.
export const booksHandle = useBooks.carryover
