/** What is kept for each cell of a table, and how records are added to it. Each kind is plain data, and merges. */

import type { Block } from '../../block/block.ts';
import { jsonOf } from '../../otlp/value.ts';
import { type FieldColumn, oncePerCode } from '../field-column.ts';
import { match } from '../match.ts';
import type { Query } from '../syntax.ts';
import { bytesOfDistinct, type Distinct, hashOf, mergeDistinct, withHash } from './distinct.ts';
import { addRun, bytesOfQuantiles, mergeQuantiles, type Quantiles } from './quantiles.ts';
import { eachRun, elementsOf, identityOf, type Placement } from './runs.ts';

export type Aggregate =
  | { kind: 'matches'; query: Query }
  | { kind: 'numbers'; field: string; hasQuantiles: boolean }
  | { kind: 'distinct' | 'last'; field: string };

export interface Numbers extends Quantiles {
  count: number;
  sum: number;
  min: number;
  max: number;
}

export interface Last {
  /** Its time, and then its id. */
  order: number[];
  json: string;
}

export interface States {
  matches: number;
  numbers: Numbers;
  distinct: Distinct;
  last: Last;
}
export type State = States[keyof States];

/** `states` has a place for every cell of the table. */
type Adder<Kept> = (placement: Placement, states: (Kept | undefined)[]) => void;

interface Kind<Kept, Asked> {
  /** Decodes all that it needs, so that a damaged block adds nothing at all. */
  prepare(block: Block, asked: Asked, columnOf: (field: string) => FieldColumn): Adder<Kept>;
  /** It may change `into`, and never `other`. */
  merge(into: Kept | undefined, other: Kept): Kept;
  bytes(kept: Kept): number;
}

const noNumbers = (): Numbers => ({
  count: 0,
  sum: 0,
  min: Infinity,
  max: -Infinity,
  values: [],
  runs: undefined,
  bins: undefined,
});

const KINDS: { [Name in keyof States]: Kind<States[Name], Aggregate & { kind: Name }> } = {
  matches: {
    prepare(block, { query }) {
      const matches = match(block, { query, range: {} });
      return ({ rows, places, cells }, states) => {
        const counts = new Int32Array(cells.length);
        for (let i = 0; i < rows.length; i++) counts[places[i]] += matches[rows[i]];
        for (const [place, cell] of cells.entries()) states[cell] = (states[cell] ?? 0) + counts[place];
      };
    },
    merge: (into = 0, other) => into + other,
    bytes: () => 0,
  },
  numbers: {
    prepare(_block, { field, hasQuantiles }, columnOf) {
      const column = columnOf(field);
      return (placement, states) => {
        eachRun(column, placement, (cell, run) => {
          states[cell] = withRun(states[cell] ?? noNumbers(), run);
          if (hasQuantiles) addRun(states[cell], run);
        });
      };
    },
    merge(into = noNumbers(), other) {
      into.count += other.count;
      into.sum += other.sum;
      into.min = Math.min(into.min, other.min);
      into.max = Math.max(into.max, other.max);
      mergeQuantiles(into, other);
      return into;
    },
    bytes: (kept) => 160 + bytesOfQuantiles(kept),
  },
  distinct: {
    prepare(_block, { field }, columnOf) {
      const column = columnOf(field);
      const hashesAt = oncePerCode(column, (value) =>
        elementsOf(value).map((one) => hashOf(identityOf(one))),
      );
      return ({ rows, places, cells }, states) => {
        for (let i = 0; i < rows.length; i++)
          for (const hash of hashesAt(column.codes[rows[i]]))
            states[cells[places[i]]] = withHash(states[cells[places[i]]] ?? new Set(), hash);
      };
    },
    merge: (into = new Set(), other) => mergeDistinct(into, other),
    bytes: bytesOfDistinct,
  },
  last: {
    prepare(block, { field }, columnOf) {
      const column = columnOf(field);
      const keys = [block.times().ms, block.times().ns, block.ids().positions, block.ids().indexes];
      const isLater = (row: number, other: number): boolean => {
        const key = keys.find((each) => each[row] !== each[other]);
        return key !== undefined && key[row] > key[other];
      };
      return ({ rows, places, cells }, states) => {
        const newest = new Map<number, number>();
        for (const [i, row] of rows.entries()) {
          const known = newest.get(cells[places[i]]);
          if (column.codes[row] > 0 && (known === undefined || isLater(row, known)))
            newest.set(cells[places[i]], row);
        }
        for (const [cell, row] of newest) {
          const found = {
            order: keys.map((key) => key[row]),
            json: jsonOf(column.valueAt(column.codes[row])),
          };
          states[cell] = laterOf(states[cell], found);
        }
      };
    },
    merge: laterOf,
    bytes: ({ json }) => 160 + json.length,
  },
};

/** A table keeps each aggregate's states at that aggregate's place, so the two always fit. */
export const kindOf = ({ kind }: Aggregate) => KINDS[kind] as Kind<State, Aggregate>;

function laterOf(known: Last | undefined, other: Last): Last {
  const place = other.order.findIndex((key, index) => key !== known?.order[index]);
  return known && known.order[place] > other.order[place] ? known : other;
}

function withRun(kept: Numbers, run: Float64Array): Numbers {
  let { sum, min, max } = kept;
  for (let i = 0; i < run.length; i++) {
    sum += run[i];
    if (run[i] < min) min = run[i];
    if (run[i] > max) max = run[i];
  }
  return Object.assign(kept, { count: kept.count + run.length, sum, min, max });
}
