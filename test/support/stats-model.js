// Asks random `stats` questions, and compares each answer with one worked out from the records in the plainest way.
import fc from 'fast-check';
import { expect } from 'vitest';
import { rangeIn } from './agreement.js';
import { seeded } from './arbitrary-otlp.js';
import { valuesOf } from './query-model.js';

const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
const flat = (records, field) =>
  records.flatMap((record) => valuesOf(record, field).flat(Infinity)).filter((value) => value !== null);
const numbersOf = (records, field) =>
  flat(records, field)
    .filter((value) => typeof value !== 'object' && /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i.test(value))
    .map(Number)
    .sort((a, b) => a - b);

const OF_NUMBERS = {
  sum,
  avg: (numbers) => sum(numbers) / numbers.length,
  min: (numbers) => numbers[0],
  max: (numbers) => numbers.at(-1),
  p50: (numbers) => numbers[Math.ceil(numbers.length / 2) - 1],
  p90: (numbers) => numbers[Math.ceil((numbers.length * 9) / 10) - 1],
};

function measureOf(field, modelQuery) {
  const ofNumbers = fc.tuple(fc.constantFrom(...Object.keys(OF_NUMBERS)), field).map(([name, each]) => ({
    text: `${name}(${each})`,
    of: (records) =>
      numbersOf(records, each).length > 0 ? OF_NUMBERS[name](numbersOf(records, each)) : null,
    // A sum of huge numbers of both signs depends on their order, by a share of the largest.
    slack: (records) =>
      ['sum', 'avg'].includes(name) ? 1e-12 * sum(numbersOf(records, each).map(Math.abs)) : 0,
  }));
  const distinct = field.map((each) => ({
    text: `distinct(${each})`,
    of: (records) =>
      new Set(
        flat(records, each).map((value) => (typeof value === 'object' ? JSON.stringify(value) : `${value}`)),
      ).size,
  }));
  const share = modelQuery
    .filter(({ q }) => q.trim())
    .map(({ q, test }) => ({
      text: `share(${q})`,
      of: (records) => (records.length > 0 ? records.filter(test).length / records.length : null),
    }));
  return fc.oneof(
    fc.constant({ text: 'count()', of: (records) => records.length }),
    ofNumbers,
    distinct,
    share,
  );
}

export async function expectStatsAgreement({ lanner, signal, all, modelQuery, groupField }, runs) {
  let figures = 0;
  const question = fc.record({
    query: fc.oneof(fc.constant({ q: '', test: () => true }), modelQuery),
    range: rangeIn(all),
    measures: fc.uniqueArray(measureOf(groupField, modelQuery), {
      minLength: 1,
      maxLength: 4,
      selector: ({ text }) => text,
    }),
    by: fc.uniqueArray(fc.oneof(groupField, fc.constant('service')), { maxLength: 2 }),
    step: fc.constantFrom('', '20s', 'auto'),
    order: fc.constantFrom('asc', 'desc'),
    limit: fc.integer({ min: 1, max: 12 }),
  });
  const property = fc.asyncProperty(question, async ({ query, range, measures, by, ...others }) => {
    const { since = '', until = '9' } = range;
    const matches = all.filter((record) => record.time >= since && record.time < until && query.test(record));
    // The order of several values of one field is not part of the model.
    fc.pre(matches.every((record) => by.every((name) => valuesOf(record, name).length <= 1)));
    const groups = new Map(by.length === 0 ? [['[]', []]] : []);
    for (const record of matches) {
      const key = JSON.stringify(by.map((name) => valuesOf(record, name)[0] ?? null));
      groups.set(key, [...(groups.get(key) ?? []), record]);
    }
    // Without an end, the steps would reach from the records' year to now.
    const step = others.step === '20s' && range.since && !range.until ? '' : others.step;
    const measure = measures.map(({ text }) => text);
    const {
      rows,
      otherRows,
      times,
      stepMs,
      approximate = {},
    } = await lanner.api('stats', { signal, q: query.q, ...range, ...others, step, measure, by });

    const expectFigure = (found, { text, of, slack }, records) => {
      const expected = of(records);
      if (expected) figures++;
      if (expected === null || found === null) return expect(found, text).toBe(expected);
      const allowed = (slack?.(records) ?? 0) + (approximate[text] ?? 0) * Math.abs(expected);
      expect(Math.abs(found - expected), text).toBeLessThanOrEqual(allowed);
    };
    expect([rows.length, otherRows]).toEqual([
      Math.min(groups.size, others.limit),
      Math.max(0, groups.size - others.limit),
    ]);
    const ranked = [...groups.values()].sort((a, b) => {
      const [x, y] = [a, b].map(measures[0].of);
      return Number(x === null) - Number(y === null) || (others.order === 'asc' ? x - y : y - x);
    });
    for (const [place, row] of rows.entries()) {
      const records = groups.get(JSON.stringify(by.map((name) => row.by[name])));
      if (!measures[0].slack?.(matches)) expectFigure(row.values[measure[0]], measures[0], ranked[place]);
      const steps = (times ?? []).map(() => []);
      for (const record of times ? records : [])
        steps[Math.floor((Date.parse(record.time) - Date.parse(times[0])) / stepMs)].push(record);
      for (const each of measures) {
        expectFigure(row.values[each.text], each, records);
        for (const at of steps.keys()) {
          expectFigure(row.points[each.text][at], each, steps[at]);
        }
      }
      expect(Boolean(row.points)).toBe(Boolean(step));
    }
  });
  await fc.assert(property, { ...seeded(runs), endOnFailure: true });
  expect(figures).toBeGreaterThan(runs);
}
