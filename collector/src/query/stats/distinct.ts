/** Counts different values: by their hashes while they are few, and then with a HyperLogLog of 16 KiB. */

import { HASH_SEED, hashStep, scramble } from '../../bytes/hash.ts';
import { MAX_EXACT_DISTINCT_VALUES } from '../../limits.ts';

export type Distinct = Set<number> | Uint8Array;

const REGISTERS = 2 ** 14;

/** The bits of a hash that do not choose its register. */
const RANK_BITS = 53 - 14;

/** Three standard errors of 1.04 / √REGISTERS, which all but two estimates in a thousand stay within. */
export const DISTINCT_ERROR = 0.025;

/** 53 bits, from two hashes that share no step. */
export function hashOf(text: string): number {
  let [first, second] = [HASH_SEED, text.length];
  for (let at = 0; at < text.length; at++) {
    first = hashStep(first, text.charCodeAt(at));
    second = Math.imul(second + text.charCodeAt(at), 0x9e3779b1);
    second ^= second >>> 15;
  }
  return (scramble(first) >>> 11) * 2 ** 32 + scramble(second);
}

export function withHash(sketch: Distinct, hash: number): Distinct {
  if (sketch instanceof Set)
    return sketch.add(hash).size > MAX_EXACT_DISTINCT_VALUES
      ? mergeDistinct(new Uint8Array(REGISTERS), sketch)
      : sketch;
  const register = Math.floor(hash / 2 ** RANK_BITS);
  const rest = hash - register * 2 ** RANK_BITS;
  const high = Math.floor(rest / 2 ** 32);
  const zeros = high > 0 ? Math.clz32(high) - (64 - RANK_BITS) : RANK_BITS - 32 + Math.clz32(rest);
  if (zeros >= sketch[register]) sketch[register] = zeros + 1;
  return sketch;
}

/** It may change `into`, and never `other`. */
export function mergeDistinct(into: Distinct, other: Distinct): Distinct {
  if (other instanceof Set) return [...other].reduce(withHash, into);
  if (into instanceof Set) return mergeDistinct(other.slice(), into);
  return into.map((rank, register) => Math.max(rank, other[register]));
}

export const bytesOfDistinct = (sketch: Distinct): number =>
  sketch instanceof Set ? 200 + 40 * sketch.size : REGISTERS;

/**
 * By Ertl's estimator, which needs no table of corrections: https://arxiv.org/abs/1702.01284. Its term for full
 * registers is left out, since those take some 2^50 values.
 */
export function sizeOf(sketch: Distinct): number {
  if (sketch instanceof Set) return sketch.size;
  let [empty, sum] = [0, 0];
  for (const rank of sketch) {
    if (rank === 0) empty++;
    else sum += 2 ** -rank;
  }
  const share = empty / REGISTERS;
  let sigma = share;
  for (let power = 1; power <= 32; power++) sigma += share ** (2 ** power) * 2 ** (power - 1);
  return Math.round(REGISTERS ** 2 / (2 * Math.LN2) / (REGISTERS * sigma + sum));
}
