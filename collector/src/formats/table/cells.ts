/** Rows of CSV, leniently: a quote that does not start a cell is just a character. */

/** Undefined while a quoted cell is still open, and so goes on in the next line. */
export function cellsOf(row: string, separator: string): string[] | undefined {
  if (!row.includes('"')) return row.split(separator);
  const cells: string[] = [];
  for (let start = 0; ; ) {
    const quote = start + (/^ *"/.exec(row.slice(start, start + 8))?.[0].length ?? 0);
    let close = quote > start ? row.indexOf('"', quote) : start;
    while (quote > start && close >= 0 && row[close + 1] === '"') close = row.indexOf('"', close + 2);
    if (close < 0) return undefined;
    const next = row.indexOf(separator, close);
    const end = next < 0 ? row.length : next;
    const isQuoted = quote > start && row.slice(close + 1, end).trim() === '';
    cells.push(isQuoted ? row.slice(quote, close).replaceAll('""', '"') : row.slice(start, end));
    if (next < 0) return cells;
    start = end + 1;
  }
}
