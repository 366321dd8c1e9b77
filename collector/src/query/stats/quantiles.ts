/**
 * A sketch for percentiles. It holds the numbers themselves while they are few, and then how often each occurs once
 * rounded to three digits: at most 900 counts in a decade, however many numbers there are. It is plain data, and merges
 * without further loss.
 */

import { MAX_EXACT_QUANTILE_VALUES } from '../../limits.ts';

export interface Quantiles {
  /** Not counted into bins yet. */
  values: number[];
  /** In no order. */
  bins?: { keys: Int32Array; counts: Float64Array } | undefined;
}

/** The most by which rounding to three digits changes a number. */
export const QUANTILE_ERROR = 0.005;

const [MIN_DECADE, MAX_DECADE] = [-305, 308];
const POWERS = Float64Array.from({ length: 640 }, (_, index) => Number(`1e${index - 320}`));
const powerOfTen = (exponent: number): number => POWERS[exponent + 320];

/** The key of 0. Keys are in the order of their numbers. */
const ZERO = (MAX_DECADE - MIN_DECADE + 1) * 900 + 1;

const BITS = new DataView(new ArrayBuffer(8));

/** A count for each possible key, all 0 between uses. Only the pages that are touched take memory. */
let scratch: Float64Array | undefined;

function keyOf(number: number): number {
  const size = Math.abs(number);
  if (size < powerOfTen(MIN_DECADE)) return ZERO;
  // The binary exponent gives the decade or the one below, several times faster than a logarithm.
  BITS.setFloat64(0, size);
  let decade = Math.floor(((BITS.getUint16(0) >> 4) - 1023) * Math.LOG10E * Math.LN2);
  if (size >= powerOfTen(decade + 1)) decade++;
  const digits = Math.abs(
    Math.round(decade < 2 ? number * powerOfTen(2 - decade) : number / powerOfTen(decade - 2)),
  );
  const distance = (decade - MIN_DECADE) * 900 + digits - 99;
  return number < 0 ? ZERO - distance : ZERO + distance;
}

function numberOf(key: number): number {
  if (key === ZERO) return 0;
  const place = Math.abs(key - ZERO) - 1;
  return Math.sign(key - ZERO) * Number(`${100 + (place % 900)}e${Math.floor(place / 900) + MIN_DECADE - 2}`);
}

export const toThreeDigits = (number: number): number => numberOf(keyOf(number));

/** Counts the loose values into the bins, and with them all of `other`. */
export function compact(into: Quantiles, other?: Quantiles): void {
  scratch ??= new Float64Array(2 * ZERO + 1);
  const totals = scratch;
  const found: number[] = [];
  for (const { values, bins } of other ? [into, other] : [into]) {
    for (let i = 0; bins && i < bins.keys.length; i++) {
      if (totals[bins.keys[i]] === 0) found.push(bins.keys[i]);
      totals[bins.keys[i]] += bins.counts[i];
    }
    for (let i = 0; i < values.length; i++) {
      const key = keyOf(values[i]);
      if (totals[key]++ === 0) found.push(key);
    }
  }
  const counts = new Float64Array(found.length);
  for (let i = 0; i < found.length; i++) {
    counts[i] = totals[found[i]];
    totals[found[i]] = 0;
  }
  into.values = [];
  into.bins = { keys: new Int32Array(found), counts };
}

/** Once this is called, it is as small as it should be to cross to another thread or to be kept. */
export function settle(sketch: Quantiles): void {
  if (sketch.values.length > (sketch.bins ? 0 : MAX_EXACT_QUANTILE_VALUES)) compact(sketch);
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
  let remaining = rank;
  const inOrder = Uint32Array.from(bins.keys.keys()).sort((a, b) => bins.keys[a] - bins.keys[b]);
  const index = inOrder.find((each) => {
    remaining -= bins.counts[each];
    return remaining <= 0;
  });
  return numberOf(bins.keys[index ?? 0]);
}
