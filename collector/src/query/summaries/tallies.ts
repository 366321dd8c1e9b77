/** What a worker makes of a block's matching rows, for each kind of summary that is a count by some key. */

import { LEVELS } from '@lanner/protocol/otlp';
import type { Block } from '../../block/block.ts';
import { FIXED_COLUMNS, isTextBody } from '../../block/directory.ts';
import { RowCursor } from '../../block/row-cursor.ts';
import { bucketOf, type TimeAxis } from '../time-axis.ts';
import { templateOf } from './templates.ts';

export type Tally = Map<string | number, number>;

export function addTo<Key>(tally: Map<Key, number>, key: Key, count: number): void {
  tally.set(key, (tally.get(key) ?? 0) + count);
}

export function sum(numbers: number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}

/** A record's bucket and level, as `bucket * LEVELS.length + rank`. */
function cellFinder(block: Block, axis: TimeAxis): (row: number) => number {
  const { ms } = block.times();
  const ranks = block.ranks();
  return (row) => bucketOf(axis, ms[row]) * LEVELS.length + ranks[row];
}

export function tallyCells(block: Block, rows: number[], axis: TimeAxis): Tally {
  const tally: Tally = new Map();
  const cellOf = cellFinder(block, axis);
  for (const row of rows) addTo(tally, cellOf(row), 1);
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
  const textBodies = block.directory.valueColumns.findIndex(isTextBody);
  const column = FIXED_COLUMNS + textBodies;
  return (row) =>
    textBodies >= 0 && cursor.moveTo(row).includes(column) ? cursor.bytesIn(column).toString() : undefined;
}
