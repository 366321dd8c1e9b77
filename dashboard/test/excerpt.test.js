import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  countFitting,
  excerptOf,
  trimmed,
  withArrivals,
  withPage,
} from '../src/features/logs/feed/excerpt.ts';

const record = (number, second, body = '') => ({
  id: String(number).padStart(18, '0'),
  time: `2018-12-13T14:51:${String(second).padStart(2, '0')}.999999999Z`,
  body,
});
const numbers = (records) => records.map(({ id }) => Number(id));
const whole = (records) => excerptOf({ records, next: null });
const keyOf = ({ time, id }) => time + id;
const newestFirst = (records) => records.toSorted((a, b) => (keyOf(a) < keyOf(b) ? 1 : -1));

/** The API's paging, done naively. */
function pageOf(stored, { cursor = '~', until = '~' }, limit) {
  const rest = newestFirst(stored).filter((each) => keyOf(each) < cursor && each.time < until);
  return { records: rest.slice(0, limit), next: rest.length > limit ? keyOf(rest[limit - 1]) : null };
}

test('arrivals take their place by time, and by id within one time', () => {
  const excerpt = withArrivals(whole([record(2, 30), record(1, 10)]), [
    record(3, 20),
    record(4, 30),
    record(5, 1),
  ]);
  expect(numbers(excerpt.records)).toEqual([4, 2, 3, 1, 5]);
});

test('a record that comes twice is kept once, and equal lines are both kept', () => {
  const excerpt = withArrivals(whole([record(1, 10, 'same')]), [
    record(1, 10, 'same'),
    record(2, 10, 'same'),
  ]);
  expect(numbers(excerpt.records)).toEqual([2, 1]);
});

test('an old arrival waits for its page, even one that was read before it was stored', () => {
  const waiting = withArrivals(excerptOf({ records: [record(3, 30)], next: 'more' }), [record(4, 15)]);
  expect(numbers(waiting.records)).toEqual([3]);
  const paged = withPage(waiting, { records: [record(2, 20), record(1, 10)], next: null });
  expect(numbers(paged.records)).toEqual([3, 2, 4, 1]);
});

test('huge records are bounded by their size, and one always fits', () => {
  const records = [3, 2, 1].map((number) => record(number, number, 'x'.repeat(1000)));
  expect(countFitting(records, { records: 10, characters: 2500 })).toBe(2);
  expect(countFitting(records, { records: 10, characters: 5 })).toBe(1);
});

test('after any arrivals, trims and pages, the list is the top of the whole result and paging completes it', () => {
  const seconds = fc.array(fc.integer({ min: 50, max: 59 }), { maxLength: 12 });
  const actions = fc.array(fc.oneof(seconds, fc.constant('page')), { maxLength: 20 });
  const sizes = fc.integer({ min: 1, max: 8 });
  const property = fc.property(seconds, actions, sizes, sizes, (first, steps, limit, capacity) => {
    const stored = first.map((second, number) => record(number, second));
    let excerpt = excerptOf(pageOf(stored, {}, limit));
    for (const step of steps) {
      if (step !== 'page') {
        const arrivals = step.map((second, offset) => record(stored.length + offset, second));
        stored.push(...arrivals);
        excerpt = trimmed(withArrivals(excerpt, arrivals), { records: capacity, characters: Infinity });
        expect(excerpt.records.length + excerpt.waiting.length).toBeLessThanOrEqual(capacity);
      } else if (excerpt.older) {
        excerpt = withPage(excerpt, pageOf(stored, excerpt.older, limit));
      }
      expect(excerpt.records).toEqual(newestFirst(stored).slice(0, excerpt.records.length));
    }
    while (excerpt.older) excerpt = withPage(excerpt, pageOf(stored, excerpt.older, limit));
    expect(excerpt.records).toEqual(newestFirst(stored));
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
