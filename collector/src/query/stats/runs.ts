/** A field's numbers, gathered by cell, so that each cell's are worked through in one loop. */

import { jsonOf, textOf, type Value } from '../../otlp/value.ts';
import { type FieldColumn, oncePerCode } from '../field-column.ts';
import { parseNumeric } from '../syntax.ts';

/** A block's matches by cell. Within the block the cells are numbered from 0, so that sums fit in typed arrays. */
export interface Placement {
  rows: number[];
  /** The number of each row's cell. */
  places: Int32Array;
  /** By that number: the cell in the table, and how many rows it gets. */
  cells: number[];
  sizes: Int32Array;
}

/** Runs lie here until they are released, because fresh memory for each block costs more than filling it. */
export const RUN_SPACE = 131_072;
let space: Float64Array | undefined;
let used = 0;

function roomFor(length: number): Float64Array {
  if (used + length > RUN_SPACE) return new Float64Array(length);
  space ??= new Float64Array(RUN_SPACE);
  used += length;
  return space.subarray(used - length, used);
}

/** No run that this thread has given out may be read afterwards. */
export function releaseRuns(): void {
  used = 0;
}

/** A cell may get several runs, and gets no empty one. */
export function eachRun(
  column: FieldColumn,
  { rows, places, cells, sizes }: Placement,
  visit: (cell: number, run: Float64Array) => void,
): void {
  const starts = new Int32Array(cells.length);
  for (let place = 1; place < cells.length; place++) starts[place] = starts[place - 1] + sizes[place - 1];
  const [ends, sorted] = [starts.slice(), roomFor(rows.length)];
  const numbersAt = oncePerCode(column, numbersIn);
  for (const i of placeStored(column, rows, places, ends, sorted)) {
    const found = numbersAt(column.codes[rows[i]]);
    if (found.length === 1) sorted[ends[places[i]]++] = found[0];
    else if (found.length > 1) visit(cells[places[i]], Float64Array.from(found));
  }
  for (let place = 0; place < cells.length; place++)
    if (ends[place] > starts[place]) visit(cells[place], sorted.subarray(starts[place], ends[place]));
}

/** The hot loop, for stored numbers. Gives the indexes of the rows that have some other value. */
function placeStored(
  column: FieldColumn,
  rows: number[],
  places: Int32Array,
  ends: Int32Array,
  sorted: Float64Array,
): number[] {
  const codes = column.codes;
  const numbers = column.numbers ?? new Float64Array();
  const first = (column.firstNumber ?? 0) | 0;
  const others: number[] = [];
  for (let i = 0, count = rows.length, size = numbers.length; i < count; i++) {
    const code = codes[rows[i]];
    const at = code - first;
    // Only a finite number less itself is 0.
    if (at >= 0 && at < size && numbers[at] - numbers[at] === 0) sorted[ends[places[i]]++] = numbers[at];
    else if (code > 0) others.push(i);
  }
  return others;
}

export function elementsOf(value: Value): Value[] {
  if (Array.isArray(value)) return value.flatMap(elementsOf);
  return value === null ? [] : [value];
}

/** As in a query, a number and its text are one value. */
export const identityOf = (value: Value): string =>
  value === null || value instanceof Map || Array.isArray(value) ? jsonOf(value) : textOf(value);

/** Finite numbers, also those sent as text or in arrays. */
function numbersIn(value: Value): number[] {
  return elementsOf(value)
    .map((one) => (typeof one === 'number' ? one : Number(parseNumeric(identityOf(one)))))
    .filter(Number.isFinite);
}
