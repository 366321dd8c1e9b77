import fc from 'fast-check';
import { expect, test } from 'vitest';
import { seeded } from '../../test/support/arbitrary-otlp.js';
import { formatInstant, nanosecondsOf, parseInstant, readInstant } from '../src/otlp/time.ts';

test('any 64-bit time survives the split into milliseconds and nanoseconds, and its text', () => {
  const property = fc.property(fc.bigInt({ min: 0n, max: 2n ** 64n - 1n }), (nanoseconds) => {
    const bytes = Buffer.alloc(8);
    bytes.writeBigUInt64LE(nanoseconds);
    const instant = {};
    readInstant(bytes, 0, instant);
    expect(nanosecondsOf(instant.ms, instant.ns)).toBe(nanoseconds);
    expect(parseInstant(formatInstant(instant.ms, instant.ns))).toEqual(instant);
  });
  fc.assert(property, seeded(2000));
});

test.each([
  ['2018-12-13T14:51:00.3Z', { ms: 1544712660300, ns: 0 }],
  ['2018-12-13T15:51:00.300000007+01:00', { ms: 1544712660300, ns: 7 }],
  ['2018-12-13T15:51:00 01:00', { ms: 1544712660000, ns: 0 }],
  ['2018-12-13 09:21:00-05:30', { ms: 1544712660000, ns: 0 }],
  ['2018-12-13', { ms: 1544659200000, ns: 0 }],
  ['2018-02-30T00:00:00Z', undefined],
  ['2018-12-13T14:51:00', undefined],
  ['1544712660', undefined],
])('the time %s is read as %o', (text, instant) => {
  expect(parseInstant(text)).toEqual(instant);
});
