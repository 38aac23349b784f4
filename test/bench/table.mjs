export const printRow = (cells) => console.log(`| ${cells.join(' | ')} |`)

/** Starts a Markdown table, whose rows are printed as they are measured. */
export const printHead = (title, columns) => {
  console.log(`\n### ${title}\n`)
  printRow(columns)
  console.log(`|${'---|'.repeat(columns.length)}`)
}
