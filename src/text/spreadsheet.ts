/** Without it, Excel reads a CSV file in the local code page. */
export const CSV_BOM = '\ufeff';

/** A cell that a spreadsheet would run. Leading apostrophes count too, so that guarding can be undone. */
const FORMULA = /^'*(?:\s*[=+\-@＝＋－＠]|[\t\r\n])/;

/** One CRLF-ended row. Text that would run as a formula gets an apostrophe, which `unguardCell` takes off. */
export function csvLine(cells: (string | number | null)[]): string {
  return `${cells.map(csvCell).join(',')}\r\n`;
}

function csvCell(cell: string | number | null): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  const safe = FORMULA.test(cell) ? `'${cell}` : cell;
  // Semicolons and tabs are quoted too: in many locales they would start a new, unguarded cell.
  return /[",;\t\r\n]|^\s|\s$/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

export function unguardCell(cell: string): string {
  return cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell;
}
