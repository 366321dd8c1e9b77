import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DISTINCT_ERROR, hashOf, mergeDistinct, sizeOf, withHash } from '../src/query/stats/distinct.ts';
import {
  atRank,
  compact,
  mergeQuantiles,
  QUANTILE_ERROR,
  toThreeDigits,
} from '../src/query/stats/quantiles.ts';

const anyNumber = fc.oneof(
  fc.double({ noNaN: true, min: -1e308, max: 1e308 }).filter((number) => Math.abs(number) > 1e-300),
  fc.integer({ min: -1100, max: 1100 }),
  fc.constantFrom(0.001, 0.1, 999.5, 999.4999, 1e22, 1e23),
);

test('any rank of merged sketches is within the stated error, and exact while they are small', () => {
  const parts = fc.array(fc.tuple(fc.array(anyNumber, { minLength: 1, maxLength: 30 }), fc.boolean()), {
    minLength: 1,
  });
  const property = fc.property(parts, (given) => {
    const whole = { values: [] };
    for (const [values, isCompacted] of given) {
      const part = { values: [...values] };
      if (isCompacted) compact(part);
      mergeQuantiles(whole, structuredClone(part));
    }
    const error = given.some(([, isCompacted]) => isCompacted) ? QUANTILE_ERROR : 0;
    const sorted = given.flatMap(([values]) => values).sort((a, b) => a - b);
    for (const [index, number] of sorted.entries())
      expect(Math.abs(atRank(whole, index + 1) - number)).toBeLessThanOrEqual(
        Math.abs(number) * error * 1.000001,
      );
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
  expect([9000, 1234.5, -0.012_34, 999.6, 0].map(toThreeDigits)).toEqual([9000, 1230, -0.0123, 1000, 0]);
});

test.each([1, 10_000, 10_001, 25_000, 45_000, 400_000])(
  '%d different values are counted from overlapping parts',
  (size) => {
    const parts = [new Set(), new Set(), new Set()];
    for (let number = 0; number < size; number++)
      for (const place of [number % 7 === 0 ? 0 : 1, 2 - (number % 2)])
        parts[place] = withHash(parts[place], hashOf(`user-${number}`));
    const merged = parts.reduce(mergeDistinct, new Set());
    expect(Math.abs(sizeOf(merged) - size)).toBeLessThanOrEqual(size > 10_000 ? size * DISTINCT_ERROR : 0);
  },
);
