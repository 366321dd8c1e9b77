/** A worker's side of a `stats` question: the matches of several blocks go into one table. */

import type { Block } from '../../block/block.ts';
import { jsonOf } from '../../otlp/value.ts';
import { extractedColumn, isExtracted } from '../extract.ts';
import { type FieldColumn, fieldColumn } from '../field-column.ts';
import { bucketOf } from '../time-axis.ts';
import { kindOf, type Numbers } from './aggregates.ts';
import { settle } from './quantiles.ts';
import { cellIn, emptyTable, groupIn, isTooLarge, type Table, type TableGoal } from './table.ts';

/** Each row's number among `keys`. */
interface Groups {
  numbers: Int32Array;
  keys: string[];
}

/** Loose numbers are counted into bins after this many records, which bounds them and keeps them in the cache. */
const SETTLING_RECORDS = 65_536;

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
    const { numbers, keys } = by
      .map((name) => groupsOf(columnOf(name), matches))
      .reduce<Groups | undefined>((all, one) => (all ? combined(all, one) : one), undefined) ?? {
      numbers: new Int32Array(matches.length),
      keys: [''],
    };
    const times = axis && block.times().ms;

    const groups = keys.map((key) => groupIn(table, goal, key));
    const rows = goal.only ? matches.filter((_, i) => groups[numbers[i]]) : matches;
    const cells = new Int32Array(rows.length);
    const { records } = table;
    for (let i = 0, kept = 0; i < matches.length; i++) {
      const group = groups[numbers[i]];
      if (!group) continue;
      const bucket = times ? bucketOf(axis, times[matches[i]]) : 0;
      const cell =
        bucket < group.length
          ? (group[bucket] ?? cellIn(table, group, bucket))
          : cellIn(table, group, bucket);
      cells[kept++] = cell;
      records[cell]++;
    }
    for (const [place, add] of adders.entries()) add(rows, cells, table.states[place]);
    this.#unsettled += rows.length;
    if (this.#unsettled >= SETTLING_RECORDS) this.finish();
  }

  /** More may be added afterwards. */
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
    return table;
  }
}

/** Only the values of these rows are turned into JSON, and each only once. */
function groupsOf({ codes, size, valueAt, numbers: stored }: FieldColumn, rows: number[]): Groups {
  const groups: Groups = { numbers: new Int32Array(rows.length), keys: [] };
  const byCode = new Int32Array(size).fill(-1);
  const byNumber = new Map<number, number>();
  for (let i = 0; i < rows.length; i++) {
    const code = codes[rows[i]];
    if (byCode[code] < 0) {
      const number = stored ? stored[code] : Number.NaN;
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
