/** A worker's side of a `stats` question: the matches of several blocks go into one table. */

import type { Block } from '../../block/block.ts';
import { MAX_BLOCK_RECORDS } from '../../limits.ts';
import { jsonOf } from '../../otlp/value.ts';
import { extractedColumn, isExtracted } from '../extract.ts';
import { type FieldColumn, fieldColumn } from '../field-column.ts';
import { bucketOf } from '../time-axis.ts';
import { kindOf, type Numbers } from './aggregates.ts';
import { settle } from './quantiles.ts';
import { type Placement, RUN_SPACE, releaseRuns } from './runs.ts';
import { cellIn, emptyTable, groupIn, isTooLarge, type Table, type TableGoal } from './table.ts';

/** Each row's number among `keys`. */
interface Groups {
  numbers: Int32Array;
  keys: string[];
}

export class TableFiller {
  readonly #goal: TableGoal;
  readonly #table: Table;
  #unsettled = 0;

  constructor(goal: TableGoal) {
    this.#goal = goal;
    this.#table = emptyTable(goal);
  }

  /** Once the table is too large it takes no more. Its size then makes the question fail. */
  add(block: Block, matches: number[]): void {
    const [goal, table] = [this.#goal, this.#table];
    if (isTooLarge(table, goal)) return;
    const { by, aggregates, extract, axis } = goal;
    const columnOf = (name: string): FieldColumn =>
      isExtracted(extract, name) ? extractedColumn(block, extract, name) : fieldColumn(block, name);
    const adders = aggregates.map((aggregate) => kindOf(aggregate).prepare(block, aggregate, columnOf));
    const all = by
      .map((name) => groupsOf(columnOf(name), matches))
      .reduce<Groups | undefined>((before, one) => (before ? combined(before, one) : one), undefined);
    const placement = this.#place(
      matches,
      all ?? { numbers: new Int32Array(matches.length), keys: [''] },
      axis && block.times().ms,
    );
    const { rows, cells, sizes } = placement;
    for (const [place, cell] of cells.entries()) table.records[cell] += sizes[place];
    for (const [place, add] of adders.entries()) add(placement, table.states[place]);
    this.#unsettled += rows.length;
    if (this.#unsettled + MAX_BLOCK_RECORDS > RUN_SPACE) this.finish();
  }

  #place(matches: number[], { numbers, keys }: Groups, times: Float64Array | undefined): Placement {
    const [goal, table] = [this.#goal, this.#table];
    const groups = keys.map((key) => groupIn(table, goal, key));
    // Then the groups are the cells, and no row need be looked at.
    if (!times && !goal.only) {
      const cells = groups.map((group = []) => cellIn(table, group, 0));
      return { rows: matches, places: numbers, cells, sizes: sizesOf(numbers, cells.length) };
    }
    const [rows, cells]: number[][] = [[], []];
    const places = new Int32Array(matches.length);
    const known = new Map<number, number>();
    for (let i = 0; i < matches.length; i++) {
      const group = groups[numbers[i]];
      if (!group) continue;
      const bucket = times && goal.axis ? bucketOf(goal.axis, times[matches[i]]) : 0;
      const pair = bucket * keys.length + numbers[i];
      let place = known.get(pair);
      if (place === undefined) {
        place = cells.push(cellIn(table, group, bucket)) - 1;
        known.set(pair, place);
      }
      places[rows.push(matches[i]) - 1] = place;
    }
    return { rows, places, cells, sizes: sizesOf(places.subarray(0, rows.length), cells.length) };
  }

  /** Counts the loose numbers into bins. More may be added afterwards. */
  finish(): Table {
    const table = this.#table;
    this.#unsettled = table.stateBytes = 0;
    for (const [place, aggregate] of this.#goal.aggregates.entries()) {
      const { bytes } = kindOf(aggregate);
      for (const state of table.states[place]) {
        if (state === undefined) continue;
        if (aggregate.kind === 'numbers') settle(state as Numbers);
        table.stateBytes += bytes(state);
      }
    }
    releaseRuns();
    return table;
  }
}

function sizesOf(places: Int32Array, cells: number): Int32Array {
  const sizes = new Int32Array(cells);
  for (let i = 0; i < places.length; i++) sizes[places[i]]++;
  return sizes;
}

/** Only the values of these rows are turned into JSON, and each only once. */
function groupsOf(
  { codes, size, valueAt, numbers: stored, firstNumber = 0 }: FieldColumn,
  rows: number[],
): Groups {
  const groups: Groups = { numbers: new Int32Array(rows.length), keys: [] };
  const byCode = new Int32Array(size).fill(-1);
  const byNumber = new Map<number, number>();
  for (let i = 0; i < rows.length; i++) {
    const code = codes[rows[i]];
    if (byCode[code] < 0) {
      const number = stored?.[code - firstNumber] ?? Number.NaN;
      const known = Number.isNaN(number) ? undefined : byNumber.get(number);
      byCode[code] = known ?? groups.keys.push(jsonOf(valueAt(code))) - 1;
      if (known === undefined && stored) byNumber.set(number, byCode[code]);
    }
    groups.numbers[i] = byCode[code];
  }
  return groups;
}

function combined(first: Groups, second: Groups): Groups {
  const keys: string[] = [];
  const known = new Map<number, number>();
  const numbers = first.numbers.map((a, i) => {
    const b = second.numbers[i];
    const pair = a * second.keys.length + b;
    const number = known.get(pair) ?? keys.push(`${first.keys[a]},${second.keys[b]}`) - 1;
    if (number === keys.length - 1) known.set(pair, number);
    return number;
  });
  return { numbers, keys };
}
