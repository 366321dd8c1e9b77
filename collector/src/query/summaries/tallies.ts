/** What a worker makes of a block's matching rows, for each kind of summary that is a count by some key. */

import { LEVELS } from '../../otlp/level.ts';
import { jsonOf, type Value } from '../../otlp/value.ts';
import type { Block } from '../../store/block/block.ts';
import { FIXED_COLUMNS, VALUE_TYPE } from '../../store/block/directory.ts';
import { RowCursor } from '../../store/block/row-cursor.ts';
import { asOneValue, valuesByRow } from '../field-values.ts';
import { bucketOf, type TimeAxis } from '../time-axis.ts';
import { templateOf } from './templates.ts';

export type Tally = Map<string | number, number>;

export function addTo<Key>(tally: Map<Key, number>, key: Key, count: number): void {
  tally.set(key, (tally.get(key) ?? 0) + count);
}

/** A record's bucket and level, as `bucket * LEVELS.length + rank`. */
function cellFinder(block: Block, axis: TimeAxis): (row: number) => number {
  const { ms } = block.times();
  const { entries, codes } = block.heads();
  return (row) => bucketOf(axis, ms[row]) * LEVELS.length + entries[codes[row]].rank;
}

export function tallyCells(block: Block, rows: number[], axis: TimeAxis): Tally {
  const tally: Tally = new Map();
  const cellOf = cellFinder(block, axis);
  for (const row of rows) addTo(tally, cellOf(row), 1);
  return tally;
}

/** By the JSON of the field's value. Each record is in one group. */
export function tallyGroups(block: Block, rows: number[], name: string): Tally {
  const byRow = valuesByRow(block, name);
  // Records with the same entry share one array, so each distinct value is turned into JSON once.
  const counts = new Map<Value[] | undefined, number>();
  for (const row of rows) addTo(counts, byRow[row], 1);
  const tally: Tally = new Map();
  for (const [values, count] of counts) addTo(tally, jsonOf(asOneValue(values)), count);
  return tally;
}

/** By "CELL TEMPLATE", or by the cell alone for a record whose body is not text. */
export function tallyTemplates(block: Block, rows: number[], axis: TimeAxis): Tally {
  const tally: Tally = new Map();
  const cellOf = cellFinder(block, axis);
  const bodyOf = bodyReader(block);
  for (const row of rows) {
    const body = bodyOf(row);
    addTo(tally, body === undefined ? cellOf(row) : `${cellOf(row)} ${templateOf(body)}`, 1);
  }
  return tally;
}

function bodyReader(block: Block): (row: number) => string | undefined {
  const cursor = new RowCursor(block);
  const textBodies = block.directory.valueColumns.findIndex(
    ({ key, type }) => key === undefined && type === VALUE_TYPE.text,
  );
  const column = FIXED_COLUMNS + textBodies;
  return (row) =>
    textBodies >= 0 && cursor.moveTo(row).includes(column) ? cursor.bytesIn(column).toString() : undefined;
}
