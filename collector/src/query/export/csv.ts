/** Records as RFC 4180 rows. */

import type { JsonValue } from '@lanner/protocol/api-types';
import type { Block } from '../../block/block.ts';
import { COLUMN } from '../../block/directory.ts';
import { RowCursor } from '../../block/row-cursor.ts';
import { decodeResource } from '../../otlp/origin.ts';
import { formatInstant } from '../../otlp/time.ts';
import { jsonOf, textOf, type Value } from '../../otlp/value.ts';
import { formatId } from '../../store/position.ts';
import { asOneValue, valuesByRow } from '../field-values.ts';

/** When no others are asked for. */
export const CSV_COLUMNS = {
  logs: ['time', 'level', 'service', 'body', 'trace_id', 'span_id', 'attributes', 'resource'],
  traces: [
    'time',
    'service',
    'name',
    'kind',
    'status',
    'duration',
    'trace_id',
    'span_id',
    'parent_id',
    'attributes',
    'resource',
  ],
};

/**
 * Where a spreadsheet would start a formula: at the cell's start, or after a semicolon or tab, where one that is
 * set to those separators starts a cell. https://owasp.org/www-community/attacks/CSV_Injection
 */
const FORMULA_START = /(^|[;\t])(?=[ "\r\n]{0,64}[=+\-@＝＋－＠])|^(?=[\t\r])/g;

export function csvRow(cells: Value[]): string {
  return cells.map(cellOf).join(',');
}

/** For values as the API gives them, whose objects are not maps. */
export function csvRowOfJson(cells: JsonValue[]): string {
  return csvRow(
    cells.map((cell) => (typeof cell === 'object' && cell !== null ? JSON.stringify(cell) : cell)),
  );
}

function cellOf(value: Value): string {
  if (value === null) return '';
  if (typeof value === 'bigint' || (typeof value === 'number' && Number.isFinite(value)))
    return String(value);
  const text = Array.isArray(value) || value instanceof Map ? jsonOf(value) : textOf(value);
  return `"${text.replace(FORMULA_START, "$1'").replaceAll('"', '""')}"`;
}

/** A column is a field as queries name it, or `time`, `id`, `attributes` or `resource`. */
export function csvRenderer(block: Block, columns: string[]): (row: number) => string {
  const readers = columns.map((name) => cellReader(block, name));
  return (row) => csvRow(readers.map((read) => read(row)));
}

function cellReader(block: Block, name: string): (row: number) => Value {
  if (name === 'time') return (row) => formatInstant(block.times().ms[row], block.times().ns[row]);
  if (name === 'id') return (row) => formatId(block.ids().positions[row], block.ids().indexes[row]);
  if (name === 'resource') {
    const { entries, codes } = block.origins(COLUMN.resource);
    return (row) => decodeResource(entries[codes[row]]);
  }
  if (name === 'attributes') {
    const cursor = new RowCursor(block);
    return (row) =>
      new Map([...cursor.valuesOf(row)].filter((pair): pair is [string, Value] => pair[0] !== undefined));
  }
  const byRow = valuesByRow(block, name);
  return (row) => asOneValue(byRow[row]);
}
