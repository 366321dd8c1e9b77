import { roleOf } from '../fields/names.ts';
import { cellsOf } from './cells.ts';

export interface TableLayout {
  separator: string;
  /** In lower case, and each once. */
  columns: string[];
  /** The lines, not counting empty ones, up to and with the header. */
  headLines: number;
  /** What stands above the header. */
  title: string[];
}

const SEPARATORS = ['\t', ';', ',', '|'];
const MAX_TITLE_LINES = 12;
const LOGGED = /^\W?(?:[\w ,/-]{0,16}\d\d:\d\d:\d\d.* \S|"\w+":|(?:DEBUG|INFO|WARN|ERROR)\b)/;

export const isEmptyRow = (line: string): boolean => /^[\s,;|"]*$/.test(line);

export const columnName = (cell: string): string =>
  cell.normalize('NFKC').trim().replace(/^#\s*/, '').toLowerCase();

/**
 * Finds the header of a table in a source's first lines. Unless the file's name says that it is one, the header
 * must name a time, a level or a message.
 */
export function findLayout(firstLines: string[], isNamedTable: boolean): TableLayout | undefined {
  const lines = firstLines.filter((line) => !isEmptyRow(line));
  const declared = /^"?sep=(.)"?\s*$/i.exec(lines[0] ?? '')?.[1];
  let best: { layout: TableLayout; score: number } | undefined;
  for (const [number, line] of lines.slice(0, MAX_TITLE_LINES).entries()) {
    for (const separator of declared ? [declared] : SEPARATORS) {
      const names = cellsOf(line, separator)?.map(columnName) ?? [];
      const named = names.filter(Boolean);
      const isHeaderLike = named.every(
        (name) => name.length <= 60 && !/^[-+]?\d[\d\s:.,/tz+-]*$|[={}]|\d\d:\d\d/.test(name),
      );
      if (named.length < 2 || !isHeaderLike) continue;
      const roles = new Set(named.map((name) => roleOf(name)?.role).filter(Boolean));
      const below = lines.slice(number + 1, number + 11).map((row) => cellsOf(row, separator)?.length);
      const fitting = below.filter((length) => length === undefined || length === names.length).length;
      const isSure = roles.size > 1 || (roles.size === 1 && below.length > 0 && fitting === below.length);
      const score = roles.size * 100 + named.length + fitting;
      if ((!isSure && !isNamedTable) || score <= (best?.score ?? 0)) continue;
      const title = lines.slice(declared ? 1 : 0, number);
      best = { score, layout: { separator, columns: distinct(names), headLines: number + 1, title } };
    }
    // A title is left out, so it must not be a record: in a log, some line may look like a header by chance.
    if (!isNamedTable && LOGGED.test(line)) break;
    // Below a header that names fields, a row that happens to look like one must not win.
    if (best && best.score > 200) break;
  }
  return best?.layout;
}

function distinct(names: string[]): string[] {
  return names.map((name, index) =>
    name && names.indexOf(name) === index ? name : `${name || 'column'}_${index + 1}`,
  );
}
