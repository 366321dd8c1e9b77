import { csvRowOfJson } from '@lanner/collector/client';
import type { JsonValue } from '@lanner/protocol/api-types';
import type { RecordFormat } from './records.ts';
import { print, write } from './stdout.ts';

/** By name, or for CSV alone in the order of the names. */
type Row = Record<string, string | number | null> | JsonValue[];

/** Rows as JSON lines or CSV, or as the lines that `asText` makes of them. */
export function printRows(
  format: RecordFormat,
  names: string[],
  rows: Row[],
  asText: () => string[],
): Promise<void> {
  if (format === 'text') return print(asText());
  if (format === 'json') return print(rows.map((row) => JSON.stringify(row)));
  const lines = [
    names,
    ...rows.map((row) => (Array.isArray(row) ? row : names.map((name) => row[name]))),
  ].map(csvRowOfJson);
  return process.stdout.isTTY ? print(lines) : write(lines.map((line) => `${line}\r\n`).join(''));
}
