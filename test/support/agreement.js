// Asks random queries in every way that Lanner answers them, and compares each answer with a naive filter's.
import fc from 'fast-check';
import { expect } from 'vitest';
import { seeded } from './arbitrary-otlp.js';
import { FIRST_MS, levelOf, valuesOf } from './query-model.js';
import { TailClient } from './tail.js';

const instant = fc
  .tuple(fc.nat(61_000), fc.constantFrom('000000', '000001', '500000'))
  .map(([ms, ns]) => new Date(FIRST_MS + ms).toISOString().replace('Z', `${ns}Z`));
/** Half of the bounds fall exactly on a record. */
const bound = (all) =>
  fc.oneof(
    instant,
    fc.nat().map((number) => all[number % all.length].time),
  );
export const rangeIn = (all) => fc.record({ since: bound(all), until: bound(all) }, { requiredKeys: [] });

export const idsOf = (records) => records.map(({ id }) => id);

export function countBy(items, keyOf) {
  const counts = {};
  for (const item of items) counts[keyOf(item)] = (counts[keyOf(item)] ?? 0) + 1;
  return counts;
}

/** `all` is every record, oldest first. The last to arrive is of the service `end`, and `start` is before the first. */
export async function expectAgreement({ lanner, signal, all, start, modelQuery, groupField }, runs) {
  let selective = 0;
  const choices = fc.record({
    range: rangeIn(all),
    by: groupField,
    order: fc.constantFrom('asc', 'desc'),
    pages: fc.integer({ min: 1, max: 4 }),
  });
  const property = fc.asyncProperty(
    modelQuery,
    choices,
    async ({ q, test: passes }, { range, by, order, pages }) => {
      const { since = '', until = '9' } = range;
      const expected = all.filter((record) => record.time >= since && record.time < until && passes(record));
      if (expected.length > 0 && expected.length < all.length) selective++;
      const parameters = { signal, q, ...range };

      const limit = Math.max(1, Math.floor(expected.length / pages));
      const history = await lanner.records(q, { signal, ...range, order, limit });
      expect(idsOf(history)).toEqual(idsOf(order === 'asc' ? expected : expected.toReversed()));

      const tail = await TailClient.open(lanner, { signal, q: `${q} OR service:end`, after: start });
      await tail.sees('end');
      tail.close();
      const byArrival = all.filter((record) => record.service === 'end' || passes(record));
      expect(tail.records).toEqual(byArrival.sort((a, b) => (a.id < b.id ? -1 : 1)));

      const { total, groups } = await lanner.api('count', { ...parameters, by });
      expect(total).toBe(expected.length);
      if (expected.every((record) => valuesOf(record, by).length <= 1)) {
        const counted = Object.fromEntries(groups.map(({ value, count }) => [JSON.stringify(value), count]));
        expect(counted).toEqual(
          countBy(expected, (record) => JSON.stringify(valuesOf(record, by)[0] ?? null)),
        );
      }
      expect(groups.reduce((sum, { count }) => sum + count, 0)).toBe(total);

      const { stepMs, buckets } = await lanner.api('histogram', { ...parameters, buckets: 7 * pages });
      const cells = buckets.flatMap(({ time, levels }) =>
        Object.entries(levels).map(([level, count]) => [`${Date.parse(time)} ${level}`, count]),
      );
      expect(Object.fromEntries(cells.filter(([, count]) => count > 0))).toEqual(
        countBy(
          expected,
          (record) => `${Date.parse(record.time) - (Date.parse(record.time) % stepMs)} ${levelOf(record)}`,
        ),
      );
    },
  );
  await fc.assert(property, { ...seeded(runs), endOnFailure: true });
  expect(selective).toBeGreaterThan(runs / 3);
}
