/** The numbers of one field, summed up by group and bucket in a form that can be merged across blocks. */

import type { Block } from '../../block/block.ts';
import { jsonOf, textOf, type Value } from '../../otlp/value.ts';
import { asOneValue, valuesByRow } from '../field-values.ts';
import { parseNumeric } from '../syntax.ts';
import { bucketOf, type TimeAxis } from '../time-axis.ts';
import { addTo } from './tallies.ts';

export interface SeriesGoal {
  kind: 'series';
  field: string;
  by: string | undefined;
  axis: TimeAxis;
  forPercentile: boolean;
}

export interface Measure {
  count: number;
  sum: number;
  min: number;
  max: number;
  /** How often each value occurs, once rounded. Only kept for a percentile. */
  bins?: Map<number, number> | undefined;
}

/** By a group's JSON, then by bucket. */
export type Measures = Map<string, Map<number, Measure>>;

export function emptyMeasure(withBins: boolean): Measure {
  return { count: 0, sum: 0, min: Infinity, max: -Infinity, bins: withBins ? new Map() : undefined };
}

export function addNumber(measure: Measure, number: number): void {
  measure.count++;
  measure.sum += number;
  if (number < measure.min) measure.min = number;
  if (number > measure.max) measure.max = number;
  if (measure.bins) addTo(measure.bins, toThreeDigits(number), 1);
}

export function measureIn(measures: Measures, group: string, bucket: number, withBins: boolean): Measure {
  const buckets = measures.get(group) ?? new Map<number, Measure>();
  let measure = buckets.get(bucket);
  if (!measure) {
    measure = emptyMeasure(withBins);
    measures.set(group, buckets.set(bucket, measure));
  }
  return measure;
}

export function measureBlock(
  block: Block,
  rows: number[],
  { field, by, axis, forPercentile }: SeriesGoal,
): Measures {
  const measures: Measures = new Map();
  const { ms } = block.times();
  const values = valuesByRow(block, field);
  const groups = by === undefined ? [] : valuesByRow(block, by);
  const groupJson = new Map<Value[] | undefined, string>();
  for (const row of rows) {
    const group = groupJson.get(groups[row]) ?? jsonOf(asOneValue(groups[row]));
    groupJson.set(groups[row], group);
    eachNumber(values[row] ?? null, (number) =>
      addNumber(measureIn(measures, group, bucketOf(axis, ms[row]), forPercentile), number),
    );
  }
  return measures;
}

/** Finite numbers, also those sent as text or in arrays. */
function eachNumber(value: Value, visit: (number: number) => void): void {
  if (Array.isArray(value)) for (const item of value) eachNumber(item, visit);
  else if (value !== null && !(value instanceof Map)) {
    const number = typeof value === 'number' ? value : Number(parseNumeric(textOf(value)));
    if (Number.isFinite(number)) visit(number);
  }
}

/** There are then at most 900 values in a decade, however many records there are, and none is off by over 0.5%. */
function toThreeDigits(number: number): number {
  const exponent = Math.floor(Math.log10(Math.abs(number))) - 2;
  if (Math.abs(exponent) > 20) return Number(number.toPrecision(3));
  const scale = 10 ** Math.abs(exponent);
  return exponent < 0 ? Math.round(number * scale) / scale : Math.round(number / scale) * scale;
}

export function addMeasure(into: Measure, { count, sum, min, max, bins }: Measure): void {
  into.count += count;
  into.sum += sum;
  into.min = Math.min(into.min, min);
  into.max = Math.max(into.max, max);
  for (const [value, times] of bins ?? []) if (into.bins) addTo(into.bins, value, times);
}

/** The smallest value that at least `percent` of all are no greater than. */
export function percentileOf({ count, min, max, bins }: Measure, percent: number): number {
  let remaining = Math.ceil((percent * count) / 100);
  if (remaining <= 1) return min;
  if (remaining >= count) return max;
  for (const [value, times] of [...(bins ?? [])].sort(([a], [b]) => a - b)) {
    remaining -= times;
    if (remaining <= 0) return Math.min(max, Math.max(min, value));
  }
  return max;
}
