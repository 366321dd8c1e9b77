// Series, fields and patterns.
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { seeded } from '../support/arbitrary-otlp.js';
import { Sandbox } from '../support/lanner.js';
import { sequence } from '../support/numbered.js';
import { logRecord, logsRequest, nanosOf, toProtobuf } from '../support/otlp.js';
import { SLOW } from '../support/slow.js';

const sandbox = new Sandbox();
let lanner;
beforeAll(async () => {
  lanner = await sandbox.up();
});
afterAll(() => sandbox.close());

const START = Date.parse('2020-01-01T00:00:00Z');
const at = (second, body, attributes, fields) =>
  logRecord(body, attributes, { timeUnixNano: nanosOf(START + second * 1000), ...fields });

async function store(service, records, resource) {
  await lanner.send(toProtobuf(logsRequest(service, records, resource)));
  await lanner.stored();
}

test('a series spans its own records, takes numbers in any form, and leaves gaps empty', async () => {
  await store('elsewhere', [at(-1e8, 'long ago', { loss: 9 })]);
  await store('loss', [
    at(0, 'x', { loss: 1 }),
    at(0, 'x', { loss: '2' }),
    at(1, 'x', { loss: [0.5, NaN, 'none'] }),
    at(3, 'x', { loss: 0.25 }),
    at(9, 'x', {}),
  ]);
  expect(await lanner.api('series', { q: 'service:loss', field: 'loss', buckets: 5 })).toEqual({
    stepMs: 1000,
    times: sequence(4).map((second) => `2020-01-01T00:00:0${second}.000000000Z`),
    series: [{ value: null, count: 4, points: [1.5, 0.5, null, 0.25] }],
    otherSeries: 0,
  });
  expect(await lanner.api('series', { field: 'missing' })).toMatchObject({ times: [], series: [] });
});

test('every aggregate of every group and bucket agrees with a naive one, across blocks', async () => {
  const number = fc.oneof(
    fc.integer({ min: -50, max: 5000 }),
    fc.double({ min: -1e6, max: 1e6, noNaN: true }),
  );
  const points = fc.sample(
    fc.record({ second: fc.nat(59), route: fc.constantFrom('a', 'a', 'b', 7, null), number }),
    { ...seeded(1), numRuns: 1200 },
  );
  for (const part of sequence(4)) {
    await store(
      'model',
      points
        .slice(part * 300, part * 300 + 300)
        .map(({ second, route, number }) =>
          at(second, 'x', { timing: { ms: number }, ...(route && { route }) }),
        ),
    );
  }
  const percentile = (percent) => (sorted) => sorted[Math.ceil((percent * sorted.length) / 100) - 1];
  const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
  const naive = {
    avg: (all) => sum(all) / all.length,
    min: (all) => all[0],
    max: (all) => all.at(-1),
    sum,
    count: (all) => all.length,
    p50: percentile(50),
    'p99.9': percentile(99.9),
  };
  for (const [agg, figureOf] of Object.entries(naive)) {
    const { series, stepMs } = await lanner.api('series', {
      q: 'service:model',
      field: 'timing.ms',
      by: 'route',
      agg,
      buckets: 6,
    });
    expect([stepMs, series.map(({ value }) => value)[0], series.length]).toEqual([10_000, 'a', 4]);
    for (const { value, points: figures } of series) {
      for (const [bucket, figure] of figures.entries()) {
        const numbers = points
          .filter(({ second, route }) => route === value && Math.floor(second / 10) === bucket)
          .map(({ number }) => number);
        const expected = figureOf(numbers.sort((a, b) => a - b));
        expect(Math.abs(figure - expected)).toBeLessThanOrEqual(
          Math.abs(expected) * (agg[0] === 'p' ? 0.005 : 1e-9) + 1e-6,
        );
      }
    }
  }
  expect(
    (await lanner.api('series', { q: 'service:model', field: 'timing.ms', by: 'route', limit: 1 }))
      .otherSeries,
  ).toBe(3);
});

test('fields are listed under the names that queries use, and each count is what its query finds', async () => {
  const records = [
    at(0, 'x', {
      status: 200,
      order: { id: 7, lines: [{ sku: 'a' }, { sku: 'a' }] },
      level: 'own',
      zone: 'own',
      long: 'x'.repeat(300),
    }),
    at(
      0,
      { page: 'home' },
      { status: 200, 'my key': true, ...JSON.parse('{"__proto__": "p"}') },
      { eventName: 'visit' },
    ),
    at(0, 'x', { status: '503', empty: null }),
  ];
  await store('fielded', records, { zone: 'shared' });
  const answer = await lanner.api('fields', { q: 'service:fielded' });
  expect(answer).toMatchObject({ total: 3, sampled: 3, otherFields: 0 });
  expect(answer.fields.map(({ name }) => name).sort()).toEqual([
    '__proto__',
    'attributes.level',
    'body.page',
    'empty',
    'event',
    'long',
    'my key',
    'order.id',
    'order.lines.sku',
    'service.name',
    'status',
    'zone',
  ]);
  const values = [
    { value: 200, count: 2 },
    { value: '503', count: 1 },
  ];
  expect((await lanner.api('fields', { q: 'service:fielded', name: 'STAT' })).fields).toEqual([
    { name: 'status', count: 3, numeric: true, distinct: 2, values },
  ]);
  for (const { name, count, values: common } of answer.fields) {
    expect([name, await lanner.count(`service:fielded "${name}":*`)]).toEqual([name, count]);
    for (const each of common)
      expect(await lanner.count(`service:fielded "${name}":"${each.value}"`)).toBe(each.count);
  }
});

test('patterns take out numbers, ids and names, and the query of each finds its records', async () => {
  const users = ['ann', 'bob', 'cy'];
  await store('lines', [
    ...sequence(6).map((n) => at(n, `user ${users[n % 3]} logged in from 10.0.0.${n} after ${n * 1.5} ms`)),
    ...sequence(4).map((n) =>
      at(
        5,
        `Jun ${n} 12:00:0${n} job a1b2c3d4-0000-4abc-beef-abcdefabcde${n} "failed" (*) C:\\x\n  at ${users[n]}`,
        {},
        { severityNumber: 17 },
      ),
    ),
    ...sequence(3).map(() => at(0, 'cache hit')),
    ...sequence(2).map(() => at(0, 'cache miss')),
    at(0, { not: 'text' }),
  ]);
  const { patterns, times, total, sampled } = await lanner.api('patterns', {
    q: 'service:lines',
    buckets: 3,
  });
  expect([total, sampled, times.length]).toEqual([16, 16, 3]);
  expect(patterns.map(({ parts, count, counts }) => [parts?.join('…'), count, counts])).toEqual([
    ['user … logged in from … after … ms', 6, [2, 2, 2]],
    ['… job … "failed" (*) C:\\x…', 4, [0, 0, 4]],
    ['cache hit', 3, [3, 0, 0]],
    ['cache miss', 2, [2, 0, 0]],
    [undefined, 1, [1, 0, 0]],
  ]);
  expect(patterns[1].levels.error).toBe(4);
  for (const { query, count } of patterns.slice(0, 4))
    expect(await lanner.count(`service:lines ${query}`)).toBe(count);
});

test('a pattern keeps its brackets, and what the words that differ have in common', async () => {
  await store(
    'shape',
    ['ann', 'bob'].map((user, n) =>
      at(
        0,
        `finished task ${n} (TID ${n}). ${n}0 bytes for user=${user}, in /home/${user}/x by now and at last`,
      ),
    ),
  );
  const [{ parts }] = (await lanner.api('patterns', { q: 'service:shape' })).patterns;
  expect(parts.join('…')).toBe(
    'finished task … (TID …). … bytes for user=…, in /home/…/x by now and at last',
  );
});

test('a failure is not hidden in the pattern of a success that it resembles', async () => {
  await store('outcome', [
    at(0, 'the payment for order 1 succeeded'),
    at(0, 'the payment for order 2 failed', {}, { severityNumber: 17 }),
  ]);
  expect((await lanner.api('patterns', { q: 'service:outcome' })).patterns).toHaveLength(2);
});

test('whatever the bodies, each is found by the query of some pattern', async () => {
  const word = fc.oneof(
    fc.constantFrom(
      'a',
      'B',
      'k=v',
      'k=w',
      '-1',
      '7x',
      '"',
      '\\',
      '*',
      '',
      '\0',
      '\n',
      'Σ',
      '😀'.repeat(199),
    ),
    fc.string({ unit: 'binary', maxLength: 3 }),
  );
  const bodies = fc.sample(
    fc.array(word, { maxLength: 8 }).map((words) => words.join(' ')),
    { ...seeded(1), numRuns: 250 },
  );
  await store(
    'odd',
    bodies.map((body) => at(0, body)),
  );
  const found = new Set();
  for (const { query, count } of (await lanner.api('patterns', { q: 'service:odd', limit: 1000 })).patterns) {
    const records = await lanner.records(`service:odd ${query}`);
    expect(records.length).toBeGreaterThanOrEqual(count);
    for (const { id } of records) found.add(id);
  }
  expect(found.size).toBe(bodies.length);
});

test(
  'of many records in many blocks a sample is taken, which says so and is near the truth',
  SLOW,
  async () => {
    for (const service of sequence(400)) {
      const line = (n) =>
        at(n, n % 4 === 0 ? `disk ${n} is full` : `request ${n} was served`, {
          kind: service < 100 ? 'few' : 'many',
        });
      await lanner.send(toProtobuf(logsRequest(`fleet${service}`, sequence(150).map(line))));
    }
    await lanner.stored();
    const near = (truth) => expect.toSatisfy((estimate) => Math.abs(estimate - truth) < truth * 0.1);
    const sampling = { total: 60_000, sampled: near(20_000) };
    expect(await lanner.api('patterns', { q: 'service:fleet*' })).toMatchObject({
      ...sampling,
      patterns: [{ count: near(45_000) }, { count: near(15_000) }],
    });
    expect(await lanner.api('fields', { q: 'service:fleet*', name: 'kind' })).toMatchObject({
      ...sampling,
      fields: [
        {
          count: 60_000,
          values: [
            { value: 'many', count: near(45_000) },
            { value: 'few', count: near(15_000) },
          ],
        },
      ],
    });
  },
);
