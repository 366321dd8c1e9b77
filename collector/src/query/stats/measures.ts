/** Measures as what a table must keep for them, and as the figures that are read from it. */

import type { JsonValue } from '@lanner/protocol/api-types';
import type { Measure } from '@lanner/protocol/stats';
import type { Query } from '../syntax.ts';
import type { Aggregate, Last, Numbers, State } from './aggregates.ts';
import { DISTINCT_ERROR, type Distinct, sizeOf } from './distinct.ts';
import { atRank, QUANTILE_ERROR } from './quantiles.ts';

/** A measure with its query parsed. `numbers` counts a field's numbers, for the route `series`. */
export type Asked =
  | Extract<Measure, { field: string }>
  | { name: 'count' | 'rate' | 'share'; query?: Query | undefined }
  | { name: 'numbers'; field: string };

export interface Cell {
  records: number;
  states: (State | undefined)[];
  /** The time that it covers. */
  seconds: number;
}

export interface Figure {
  read(cell: Cell): JsonValue;
  /** Relative. 0 means exact. */
  errorIn(cell: Cell): number;
}

/** Measures of one field share what is kept. */
export function planFor(measures: Asked[]): { aggregates: Aggregate[]; figures: Figure[] } {
  const aggregates: Aggregate[] = [];
  const placeOf = (wanted: Aggregate): number => {
    const known = aggregates.findIndex(
      (each) => JSON.stringify(each, withBigInts) === JSON.stringify(wanted, withBigInts),
    );
    return known < 0 ? aggregates.push(wanted) - 1 : known;
  };
  const figures = measures.map((measure): Figure => {
    if (!('field' in measure))
      return ofRecords(measure.name, measure.query && placeOf({ kind: 'matches', query: measure.query }));
    const { name, field } = measure;
    if (name === 'distinct') return ofDistinct(placeOf({ kind: name, field }));
    if (name === 'last') return ofLast(placeOf({ kind: name, field }));
    const hasQuantiles = measures.some((each) => each.name === 'percentile' && each.field === field);
    const place = placeOf({ kind: 'numbers', field, hasQuantiles });
    return ofNumbers(place, measure.name === 'percentile' ? measure.percent : (name as keyof typeof SIMPLE));
  });
  return { aggregates, figures };
}

export const withBigInts = (_key: string, value: unknown): unknown =>
  typeof value === 'bigint' ? String(value) : value;

function ofRecords(name: 'count' | 'rate' | 'share', place: number | undefined): Figure {
  const read = ({ records, states, seconds }: Cell): JsonValue => {
    const count = place === undefined ? records : Number(states[place] ?? 0);
    if (name === 'share') return records > 0 ? count / records : null;
    return name === 'rate' && count > 0 ? count / seconds : count;
  };
  return { read, errorIn: () => 0 };
}

function ofDistinct(place: number): Figure {
  return {
    read: ({ states }) => sizeOf((states[place] ?? new Set()) as Distinct),
    errorIn: ({ states }) => (states[place] instanceof Uint8Array ? DISTINCT_ERROR : 0),
  };
}

/** Text that is exactly how a number is written is that number, so `"12"` is 12 and the version `"1.10"` stays. */
function ofLast(place: number): Figure {
  const read = ({ states }: Cell): JsonValue => {
    const value: JsonValue = JSON.parse((states[place] as Last | undefined)?.json ?? 'null');
    return typeof value === 'string' && JSON.stringify(Number(value)) === value && value !== 'null'
      ? Number(value)
      : value;
  };
  return { read, errorIn: () => 0 };
}

const SIMPLE = {
  avg: ({ sum, count }: Numbers) => sum / count,
  min: ({ min }: Numbers) => min,
  max: ({ max }: Numbers) => max,
  sum: ({ sum }: Numbers) => sum,
  numbers: ({ count }: Numbers) => count,
};

/** `figure` is a name, or a percent. */
function ofNumbers(place: number, figure: keyof typeof SIMPLE | number): Figure {
  const numbersIn = ({ states }: Cell) => states[place] as Numbers | undefined;
  const read = (cell: Cell): JsonValue => {
    const numbers = numbersIn(cell);
    const value =
      numbers && (typeof figure === 'number' ? percentileOf(numbers, figure) : SIMPLE[figure](numbers));
    return value !== undefined && Number.isFinite(value) ? value : null;
  };
  return {
    read,
    errorIn: (cell) => (typeof figure === 'number' && numbersIn(cell)?.bins ? QUANTILE_ERROR : 0),
  };
}

/** The smallest value that at least `percent` of all are no greater than. */
function percentileOf(numbers: Numbers, percent: number): number {
  const { count, min, max } = numbers;
  // In whole thousandths, because 99.9 is no double, and its product with 1,000 is not 99,900.
  const rank = Math.ceil((Math.round(percent * 1000) * count) / 100_000);
  if (rank <= 1) return min;
  return rank >= count ? max : Math.min(max, Math.max(min, atRank(numbers, rank)));
}
