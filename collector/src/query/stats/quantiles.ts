/**
 * A sketch for percentiles. It holds the numbers themselves while they are few, and then how often each occurs once
 * rounded to three digits: at most 900 counts in a decade, however many numbers there are. It is plain data, and merges
 * without further loss.
 */

import { MAX_EXACT_QUANTILE_VALUES } from '../../limits.ts';

export interface Quantiles {
  /** Not counted into bins yet. */
  values: number[];
  /** More of those, in long runs. A sketch that is settled has none. */
  runs?: Float64Array[] | undefined;
  /** In no order. */
  bins?: { keys: Int32Array; counts: Float64Array } | undefined;
}

/** The most by which rounding to three digits changes a number. */
export const QUANTILE_ERROR = 0.005;

const [MIN_DECADE, MAX_DECADE] = [-305, 308];
/** At an exponent plus 320. */
const POWERS = Float64Array.from({ length: 640 }, (_, index) => Number(`1e${index - 320}`));

/** The key of 0. Keys are in the order of their numbers. */
const ZERO = (MAX_DECADE - MIN_DECADE + 1) * 900 + 1;

/** By a double's binary exponent, its decade or the one below. That is several times faster than a logarithm. */
const DECADES = Int16Array.from({ length: 2048 }, (_, bits) =>
  Math.floor((bits - 1023) * Math.LOG10E * Math.LN2),
);

/** Shorter runs cost more as typed arrays than they save. */
const MIN_RUN = 32;

/** A count for each possible key, all 0 between uses, and a list of those that are not. Only touched pages take memory. */
let scratch: { totals: Float64Array; found: Int32Array } | undefined;

/** Reused, because fresh memory costs more than the loop that fills it. */
let lastKeys = new Int32Array();

/** One plain loop, because a call for each number would box it. It reads the high halves as little-endian. */
function keysOf(numbers: Float64Array): Int32Array {
  const count = numbers.length;
  if (lastKeys.length < count) lastKeys = new Int32Array(2 * count);
  const keys = lastKeys;
  const halves = new Int32Array(numbers.buffer, numbers.byteOffset, 2 * count);
  const powers = POWERS;
  const decades = DECADES;
  const zero = ZERO | 0;
  const lowest = MIN_DECADE | 0;
  for (let i = 0; i < count; i++) {
    const size = Math.abs(numbers[i]);
    const high = halves[2 * i + 1];
    let decade = decades[(high >> 20) & 0x7ff];
    decade += +(size >= powers[decade + 321]);
    if (decade < lowest) {
      keys[i] = zero;
      continue;
    }
    const scaled = decade < 2 ? size * powers[322 - decade] : size / powers[318 + decade];
    const below = (decade - lowest) * 900 - 99;
    // A half is rounded up, as by Math.round.
    keys[i] = high >= 0 ? zero + below + ((scaled + 0.5) | 0) : zero - below - Math.ceil(scaled - 0.5);
  }
  return keys.subarray(0, count);
}

function numberOf(key: number): number {
  if (key === ZERO) return 0;
  const place = Math.abs(key - ZERO) - 1;
  return Math.sign(key - ZERO) * Number(`${100 + (place % 900)}e${Math.floor(place / 900) + MIN_DECADE - 2}`);
}

export const toThreeDigits = (number: number): number => numberOf(keysOf(Float64Array.of(number))[0]);

/** The sketch may keep `run`. */
export function addRun(sketch: Quantiles, run: Float64Array): void {
  if (run.length < MIN_RUN) for (let i = 0; i < run.length; i++) sketch.values.push(run[i]);
  else if (!sketch.runs?.push(run)) sketch.runs = [run];
}

/** Counts the loose values into the bins, and with them all of `other`. */
export function compact(into: Quantiles, other?: Quantiles): void {
  scratch ??= { totals: new Float64Array(2 * ZERO + 1), found: new Int32Array(2 * ZERO + 1) };
  const { totals, found } = scratch;
  let size = 0;
  for (const { values, runs = [], bins } of other ? [into, other] : [into]) {
    if (bins) size = addCounts(bins.keys, bins.counts, totals, found, size);
    for (const run of [new Float64Array(values), ...runs]) size = addOnes(keysOf(run), totals, found, size);
  }
  const keys = found.slice(0, size);
  into.values = [];
  into.runs = undefined;
  into.bins = { keys, counts: takeCounts(keys, totals) };
}

// Each of these loops is a function of its own, so that V8 compiles it early and for one kind of array.

function addCounts(
  keys: Int32Array,
  counts: Float64Array,
  totals: Float64Array,
  found: Int32Array,
  size: number,
): number {
  let end = size;
  for (let i = 0; i < keys.length; i++) {
    if (totals[keys[i]] === 0) found[end++] = keys[i];
    totals[keys[i]] += counts[i];
  }
  return end;
}

function addOnes(keys: Int32Array, totals: Float64Array, found: Int32Array, size: number): number {
  let end = size;
  for (let i = 0; i < keys.length; i++) {
    const before = totals[keys[i]];
    totals[keys[i]] = before + 1;
    found[end] = keys[i];
    end += +(before === 0);
  }
  return end;
}

function takeCounts(keys: Int32Array, totals: Float64Array): Float64Array {
  const counts = new Float64Array(keys.length);
  for (let i = 0; i < keys.length; i++) {
    counts[i] = totals[keys[i]];
    totals[keys[i]] = 0;
  }
  return counts;
}

/** Makes it as small as it should be to cross to another thread, or to be kept. */
export function settle(sketch: Quantiles): void {
  const { values, runs = [], bins } = sketch;
  const loose = runs.reduce((sum, { length }) => sum + length, values.length);
  if (loose > (bins ? 0 : MAX_EXACT_QUANTILE_VALUES)) compact(sketch);
  else for (const run of runs) values.push(...run);
  sketch.runs = undefined;
}

export function mergeQuantiles(into: Quantiles, other: Quantiles): void {
  if (into.bins || other.bins) compact(into, other);
  else into.values.push(...other.values);
  settle(into);
}

export const bytesOfQuantiles = ({ values, bins }: Quantiles): number =>
  8 * values.length + (bins ? 400 + 12 * bins.keys.length : 0);

/** The number that is `rank`th from the lowest, counted from 1. The sketch must be settled. */
export function atRank({ values, bins }: Quantiles, rank: number): number {
  if (!bins) return Float64Array.from(values).sort()[rank - 1];
  // Keys have 21 bits and their places as many, so one double holds both, and sorts without a callback.
  const inOrder = new Float64Array(bins.keys).map((key, place) => key * 2 ** 21 + place).sort();
  let [remaining, at] = [rank, -1];
  while (remaining > 0 && at < inOrder.length - 1) remaining -= bins.counts[inOrder[++at] % 2 ** 21];
  return numberOf(Math.floor(inOrder[at] / 2 ** 21));
}
