import { existsSync, readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import type TS from 'typescript'
import { editOf, type FileEdit } from './fileEdit'
import { styleOf } from './style'

/** A file's text before and after the command. */
export interface FileChange {
  file: string
  /** Absent for a new file. */
  before?: string
  after: string
}

/** All that the command will write, held in memory until each question has its answer. */
export interface Workspace {
  /** The edit of one of the app's source files. */
  edit(file: TS.SourceFile, project: { needsExtension: boolean }): FileEdit
  /** Gives a file its whole text. */
  write(file: string, text: string): void
  has(file: string): boolean
  /** A file's text, with what `write` has given it. */
  read(file: string): string | undefined
  /** The files that would differ from those on disk. */
  changes(): FileChange[]
}

const onDisk = (file: string) => (existsSync(file) ? readFileSync(file, 'utf8') : undefined)

/** A workspace with no changes yet. */
export const createWorkspace = (): Workspace => {
  const edits = new Map<string, FileEdit>()
  const texts = new Map<string, string>()
  return {
    edit(file, { needsExtension }) {
      const path = resolve(file.fileName)
      const edit = edits.get(path) ?? editOf(file, styleOf(file, needsExtension))
      edits.set(path, edit)
      return edit
    },
    write: (file, text) => void texts.set(resolve(file), text),
    has: (file) => texts.has(resolve(file)),
    read: (file) => texts.get(resolve(file)) ?? onDisk(file),
    changes: () =>
      [...[...edits].map(([file, edit]) => [file, edit.finish()] as const), ...texts]
        .map(([file, after]) => ({ file, before: onDisk(file), after }))
        .filter(({ before, after }) => before !== after),
  }
}
