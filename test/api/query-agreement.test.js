import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Reindexer } from '../../collector/src/store/reindexer.ts';
import { countBy, expectAgreement, idsOf, rangeIn } from '../support/agreement.js';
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
} from '../support/query-model.js';
import { SLOW } from '../support/slow.js';
import { expectStatsAgreement } from '../support/stats-model.js';
import { Store, WITHOUT_STORE } from '../support/store.js';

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

const agree = (runs) => expectAgreement({ lanner, signal: 'logs', all, start, modelQuery, groupField }, runs);

test('history, the tail, counts and histograms agree with a naive filter on any query', async () => {
  expect(all.length).toBeGreaterThan(800);
  expect(idsOf(all)).toEqual(idsOf(all.toSorted((a, b) => (a.time + a.id < b.time + b.id ? -1 : 1))));
  expect(all.map(({ level, bodyFields }) => [level, bodyFields])).toEqual(
    all.map((record) => [levelOf(record), bodyFieldsOf(record)]),
  );
  await agree(25);
});

test('stats agree with a naive model on any question', async () => {
  await expectStatsAgreement({ lanner, signal: 'logs', all, modelQuery, groupField }, 25);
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
    rangeIn(all),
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
    await agree(5);
    await expectSummedCounts();
    const reindexer = new Reindexer(store);
    while ((await reindexer.pass()) > 0);
    expect(await store.sql`select distinct index_version from lanner.blocks`).toEqual([{ index_version: 2 }]);
    await agree(5);
  },
);

test('they still agree once the blocks are merged and the tail has to catch up from Postgres', async () => {
  expect(await store.compact()).toBe(3);
  await store.trim();
  await agree(10);
  await expectSummedCounts();
});
