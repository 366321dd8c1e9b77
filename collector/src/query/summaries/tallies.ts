/** What a worker makes of a block's matching rows, for each kind of summary that is a count by some key. */

import { LEVELS } from '@lanner/protocol/otlp';
import type { Block } from '../../block/block.ts';
import { FIXED_COLUMNS, isTextBody } from '../../block/directory.ts';
import { RowCursor } from '../../block/row-cursor.ts';
import { jsonOf, type Value } from '../../otlp/value.ts';
import { viewOf } from '../column-view.ts';
import { asOneValue, valuesByRow } from '../field-values.ts';
import { fieldSources } from '../sources.ts';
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

/** By the JSON of the field's value. Each record is in one group. */
export function tallyGroups(block: Block, rows: number[], name: string): Tally {
  const tally: Tally = new Map();
  const others = tallyPlainColumn(block, rows, name, tally);
  if (others.length === 0) return tally;
  const byRow = valuesByRow(block, name);
  // Records with the same entry share one array, so each distinct value is turned into JSON once.
  const counts = new Map<Value[] | undefined, number>();
  for (const row of others) addTo(counts, byRow[row], 1);
  for (const [values, count] of counts) addTo(tally, jsonOf(asOneValue(values)), count);
  return tally;
}

/** The usual case, in which the field is one column of text or numbers. Gives the rows that have no value there. */
function tallyPlainColumn(block: Block, rows: number[], name: string, tally: Tally): number[] {
  const [sources = []] = fieldSources(block.directory, name);
  // A record has a key only once, so only a dotted name can find a second value elsewhere.
  const isAlone = sources.length === 1 || (sources.length > 1 && !name.includes('.'));
  const view = isAlone ? viewOf(block, sources[0]) : undefined;
  if (!view?.rows || !(view.texts || view.numbers)) return rows;
  const { rows: owners, codes, numbers } = view;
  const counts = new Int32Array(view.entryCount);
  const others: number[] = [];
  for (let i = 0, value = 0; i < rows.length; i++) {
    while (value < owners.length && owners[value] < rows[i]) value++;
    if (value < owners.length && owners[value] === rows[i]) counts[codes ? codes[value] : value]++;
    else others.push(rows[i]);
  }
  const byValue = new Map<Value, number>();
  for (let entry = 0; entry < counts.length; entry++)
    if (counts[entry] > 0) addTo(byValue, numbers ? numbers[entry] : view.valuesOf(entry)[0], counts[entry]);
  for (const [value, count] of byValue) addTo(tally, jsonOf(value), count);
  return others;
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
