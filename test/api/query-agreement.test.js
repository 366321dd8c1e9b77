import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Reindexer } from '../../collector/src/store/reindexer.ts';
import { seeded } from '../support/arbitrary-otlp.js';
import { Sandbox } from '../support/lanner.js';
import { logRecord, logsRequest, nanosOf, toProtobuf } from '../support/otlp.js';
import {
  bodyFieldsOf,
  FIRST_MS,
  groupField,
  levelOf,
  modelQuery,
  modelRequest,
  valuesOf,
} from '../support/query-model.js';
import { SLOW } from '../support/slow.js';
import { Store, WITHOUT_STORE } from '../support/store.js';
import { TailClient } from '../support/tail.js';

const sandbox = new Sandbox();
let lanner;
let store;
let start;
/** Every record, oldest first. */
let all;

beforeAll(async () => {
  lanner = await sandbox.up({ args: WITHOUT_STORE });
  store = (await Store.open(lanner)).startWriter();
  start = (await lanner.api('logs')).tail;
  for (const [number, request] of fc.sample(modelRequest, { ...seeded(1), numRuns: 60 }).entries()) {
    await lanner.send(toProtobuf(request));
    if (number % 3 === 0) await lanner.stored();
  }
  await lanner.send(logsRequest('end', [logRecord('end', {}, { timeUnixNano: nanosOf(FIRST_MS) })]));
  await lanner.stored();
  all = await lanner.records();
});

afterAll(async () => {
  await store?.close();
  await sandbox.close();
});

const instant = fc
  .tuple(fc.nat(61_000), fc.constantFrom('000000', '000001', '500000'))
  .map(([ms, ns]) => new Date(FIRST_MS + ms).toISOString().replace('Z', `${ns}Z`));
/** Half of the bounds fall exactly on a record. */
const bound = () =>
  fc.oneof(
    instant,
    fc.nat().map((number) => all[number % all.length].time),
  );
const range = () => fc.record({ since: bound(), until: bound() }, { requiredKeys: [] });

const idsOf = (records) => records.map(({ id }) => id);

function countBy(items, keyOf) {
  const counts = {};
  for (const item of items) counts[keyOf(item)] = (counts[keyOf(item)] ?? 0) + 1;
  return counts;
}

async function expectAgreement(runs) {
  let selective = 0;
  const choices = fc.record({
    range: range(),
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
      const parameters = { q, ...range };

      const limit = Math.max(1, Math.floor(expected.length / pages));
      const history = await lanner.records(q, { ...range, order, limit });
      expect(idsOf(history)).toEqual(idsOf(order === 'asc' ? expected : expected.toReversed()));

      const tail = await TailClient.open(lanner, { q: `${q} OR service:end`, after: start });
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
        countBy(expected, ({ time, level }) => `${Date.parse(time) - (Date.parse(time) % stepMs)} ${level}`),
      );
    },
  );
  await fc.assert(property, { ...seeded(runs), endOnFailure: true });
  expect(selective).toBeGreaterThan(runs / 3);
}

test('history, the tail, counts and histograms agree with a naive filter on any query', async () => {
  expect(all.length).toBeGreaterThan(800);
  expect(idsOf(all)).toEqual(idsOf(all.toSorted((a, b) => (a.time + a.id < b.time + b.id ? -1 : 1))));
  expect(all.map(({ level, bodyFields }) => [level, bodyFields])).toEqual(
    all.map((record) => [levelOf(record), bodyFieldsOf(record)]),
  );
  await expectAgreement(25);
});

/** These are the counts that Postgres sums by itself, but for the blocks that a bound cuts through. */
async function expectSummedCounts() {
  const queries = {
    '': () => true,
    'level:>=warn': ({ level }) => ['warn', 'error', 'fatal'].includes(level),
    'service:end OR NOT level:info': ({ service, level }) => service === 'end' || level !== 'info',
  };
  const choices = fc.tuple(
    fc.constantFrom(...Object.keys(queries)),
    fc.constantFrom('service', 'level'),
    range(),
  );
  const property = fc.asyncProperty(choices, async ([q, by, range]) => {
    const { since = '', until = '9' } = range;
    const expected = all.filter(
      (record) => record.time >= since && record.time < until && queries[q](record),
    );
    const { total, groups } = await lanner.api('count', { q, by, ...range });
    expect(total).toBe(expected.length);
    expect(Object.fromEntries(groups.map(({ value, count }) => [value, count]))).toEqual(
      countBy(expected, (record) => record[by]),
    );
  });
  await fc.assert(property, seeded(15));
}

test('counts by service and level alone agree with it in any range', expectSummedCounts);

test(
  'they agree on blocks whose filters and level counts are by older rules, and after those are indexed anew',
  SLOW,
  async () => {
    await store.sql`
    update lanner.blocks set index_version = 1, may_have_body_fields = true, bloom = decode(repeat('00', 32), 'hex'),
      level_counts = array[0, 0, record_count, 0, 0, 0]`;
    await expectAgreement(5);
    await expectSummedCounts();
    const reindexer = new Reindexer(store);
    while ((await reindexer.pass()) > 0);
    expect(await store.sql`select distinct index_version from lanner.blocks`).toEqual([{ index_version: 2 }]);
    await expectAgreement(5);
  },
);

test('they still agree once the blocks are merged and the tail has to catch up from Postgres', async () => {
  expect(await store.compact()).toBe(3);
  await store.trim();
  await expectAgreement(10);
  await expectSummedCounts();
});
