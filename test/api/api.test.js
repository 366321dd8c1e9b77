import { afterAll, beforeAll, expect, test } from 'vitest';
import { openDatabase } from '../../collector/src/database/database.ts';
import { candidateCondition } from '../../collector/src/query/candidates.ts';
import { parseQuery } from '../../collector/src/query/parse.ts';
import { OtlpStream } from '../../collector/src/stream/otlp-stream.ts';
import { Sandbox, until } from '../support/lanner.js';
import { numbered, sequence } from '../support/numbered.js';
import { logRecord, logsRequest, nanosOf, toProtobuf } from '../support/otlp.js';
import { SLOW } from '../support/slow.js';

const sandbox = new Sandbox();
let lanner;
let sql;
beforeAll(async () => {
  lanner = await sandbox.up({ clock: true });
  sql = openDatabase(lanner.serverUrl('postgres'), 3);
});
afterAll(async () => {
  await sql?.end();
  await sandbox.close();
});

const at = (time, severityNumber, attributes) =>
  logRecord('x', attributes, { timeUnixNano: nanosOf(time), severityNumber });

test('an empty instance is healthy, and answers each route with nothing', async () => {
  expect((await fetch(`${lanner.url}/healthz`)).status).toBe(200);
  expect((await fetch(`${lanner.otlpHttp}/readyz`)).status).toBe(200);
  expect(await lanner.api('logs')).toEqual({ records: [], next: null, tail: expect.any(String) });
  expect(await lanner.api('count', { by: 'service' })).toEqual({ total: 0, groups: [] });
  expect(await lanner.api('histogram')).toMatchObject({ total: 0, buckets: [] });
  expect(await lanner.api('status')).toMatchObject({
    endpoints: { dashboard: lanner.url, otlpHttp: lanner.otlpHttp, otlpGrpc: lanner.otlpGrpc },
    pending: 0,
    storedRecords: 0,
    setAside: 0,
    problems: { postgres: null, nats: null },
  });
});

test('a page is the newest hundred unless asked otherwise, and the last page has no cursor', async () => {
  await lanner.send(numbered('pages', sequence(200)));
  await lanner.stored();
  const first = await lanner.api('logs', { q: 'service:pages' });
  const second = await lanner.api('logs', { q: 'service:pages', cursor: first.next });
  expect([first, second].map(({ records }) => records.map(({ body }) => body))).toEqual([
    sequence(100, 100).reverse(),
    sequence(100).reverse(),
  ]);
  expect(second.next).toBeNull();
});

test('a page of huge records ends early, and its cursor leads to the rest', SLOW, async () => {
  for (const number of sequence(12))
    await lanner.send(numbered('huge', [number], { padding: 'x'.repeat(4e6) }));
  await lanner.stored();
  const first = await lanner.api('logs', { q: 'service:huge', order: 'asc' });
  const second = await lanner.api('logs', { q: 'service:huge', order: 'asc', cursor: first.next });
  expect([first, second].map(({ records }) => records.map(({ body }) => body))).toEqual([
    sequence(8),
    sequence(4, 8),
  ]);
});

test('a duration counts back from now', async () => {
  const minutesAgo = [1, 20, 100].map((minutes) => at(Date.now() - minutes * 60_000));
  await lanner.send(logsRequest('recent', minutesAgo));
  await lanner.stored();
  const count = async (range) => (await lanner.api('count', { q: 'service:recent', ...range })).total;
  expect([
    await count({ since: '15m' }),
    await count({ since: '1h30m' }),
    await count({ since: '1d', until: '0.25h' }),
  ]).toEqual([1, 2, 2]);
});

test('groups come largest first with their own types, and records without the field are the null group', async () => {
  const statuses = [{ status: 200 }, { status: 200 }, { status: 200 }, { status: '200' }, {}, {}];
  await lanner.send(
    logsRequest(
      'groups',
      statuses.map((attributes) => logRecord('x', attributes)),
    ),
  );
  await lanner.stored();
  const groups = [
    { value: 200, count: 3 },
    { value: null, count: 2 },
    { value: '200', count: 1 },
  ];
  expect(await lanner.api('count', { q: 'service:groups', by: 'status' })).toEqual({ total: 6, groups });
  expect(await lanner.api('count', { q: 'service:groups', by: 'status', limit: 1 })).toEqual({
    total: 6,
    groups: [groups[0]],
    other: 3,
  });
});

test('a histogram has round steps without gaps, by level', async () => {
  await lanner.send(
    logsRequest('bars', [
      at('2020-01-01T10:00:30Z', 17),
      at('2020-01-01T10:00:59Z', 9),
      at('2020-01-01T10:02:00Z', 17),
    ]),
  );
  await lanner.stored();
  const none = { trace: 0, debug: 0, info: 0, warn: 0, error: 0, fatal: 0 };
  expect(
    await lanner.api('histogram', {
      since: '2020-01-01T10:00:00Z',
      until: '2020-01-01T10:03:00Z',
      buckets: 5,
    }),
  ).toEqual({
    total: 3,
    stepMs: 60_000,
    buckets: [
      { time: '2020-01-01T10:00:00.000000000Z', count: 2, levels: { ...none, info: 1, error: 1 } },
      { time: '2020-01-01T10:01:00.000000000Z', count: 0, levels: none },
      { time: '2020-01-01T10:02:00.000000000Z', count: 1, levels: { ...none, error: 1 } },
    ],
  });
});

test.each(['logs', 'count', 'histogram', 'tail'])(
  'a query error at %s is a 400 with its position',
  async (route) => {
    const response = await lanner.get(route, { q: 'ok (never' });
    expect([response.status, await response.json()]).toEqual([
      400,
      { error: { code: 'invalid_query', message: expect.stringMatching(/never closed/), position: 3 } },
    ]);
  },
);

test.each([
  ['logs', 'limit', '0'],
  ['logs', 'limit', '10001'],
  ['logs', 'limit', '1.5'],
  ['logs', 'order', 'up'],
  ['logs', 'cursor', 'nonsense'],
  ['logs', 'since', 'yesterday'],
  ['count', 'until', '2020-13-01T00:00:00Z'],
  ['count', 'since', '15'],
  ['histogram', 'buckets', '1e9'],
  ['tail', 'after', 'start'],
])('%s with %s=%s is a 400 that names the parameter', async (route, name, value) => {
  const response = await lanner.get(route, { [name]: value });
  const { error } = await response.json();
  expect([response.status, error.code]).toEqual([400, 'invalid_parameter']);
  expect(error.message).toMatch(new RegExp(`^"${name}" must be .+, but is "${value}"`));
});

test.each(['/api/v1/nothing', '/..%2f..%2fpackage.json', '/%2e%2e/worker.js', '/%zz', '/%00'])(
  '%s is a 404 in the shape of every error',
  async (path) => {
    const response = await fetch(lanner.url + path);
    expect([response.status, (await response.json()).error.code]).toEqual([404, 'not_found']);
  },
);

test('Postgres skips the blocks that lack a word, and never one that has it', async () => {
  for (const block of sequence(40)) {
    const lines = sequence(500, block * 500).map((n) => logRecord(`word${n}`, { id: n + 0.5 }));
    await lanner.send(toProtobuf(logsRequest(`bloom${block}`, lines)));
  }
  await lanner.stored();
  const candidates = async (q) => {
    const condition = candidateCondition({ query: parseQuery(q), range: {} });
    return (
      await sql.unsafe(`select convert_from(service, 'utf8') from lanner.blocks where ${condition}`).values()
    ).flat();
  };
  let opened = 0;
  for (const n of sequence(100).map((step) => step * 199)) {
    const services = await candidates(n % 2 ? `WORD${n}` : `id:${n}.50`);
    expect(services).toContain(`bloom${Math.floor(n / 500)}`);
    opened += services.length;
  }
  expect(opened).toBeLessThan(100 + 0.03 * 40 * 100);
  expect(await candidates('level:fatal')).toEqual([]);
});

test('a context is a record with its neighbours in time, of its service or of any query', async () => {
  const at = (second) =>
    logRecord(second, {}, { timeUnixNano: nanosOf(Date.parse('2001-01-01') + second * 1000) });
  await lanner.send(logsRequest('near', [at(4), at(0), at(2)]));
  await lanner.send(logsRequest('far', [at(1), at(3)]));
  await lanner.send(logsRequest('near', [at(6), at(-2)]));
  await lanner.stored();
  const [record] = await lanner.records('service:near body:2');
  const around = async (parameters) => {
    const context = await lanner.api('context', { id: record.id, ...parameters });
    expect(context.record).toEqual(record);
    return [context.before, context.after].map((records) => records.map(({ body }) => body));
  };
  expect(await around({})).toEqual([
    [-2, 0],
    [4, 6],
  ]);
  expect(await around({ q: '*', before: 2, after: 1 })).toEqual([[0, 1], [3]]);
  expect(await around({ before: 0, after: 0 })).toEqual([[], []]);
  const statusOf = async (id) => (await lanner.get('context', { id })).status;
  expect([
    await statusOf(record.id.replace(/.$/, '9')),
    await statusOf('0'.repeat(18)),
    await statusOf('7'),
    await statusOf(''),
  ]).toEqual([404, 404, 400, 400]);
});

test('a query stops, in Postgres too, when its client leaves', async () => {
  const waiting = async () => {
    const [{ count }] =
      await sql`select count(*) from pg_stat_activity where wait_event_type = 'Lock' and query like 'lock table%'`;
    return count;
  };
  await sql.begin(async (tx) => {
    await tx`lock table lanner.blocks`;
    const leaving = new AbortController();
    const answers = ['logs', 'count'].map((route) =>
      lanner.get(route, { q: '*x*' }, { signal: leaving.signal }).catch(({ name }) => name),
    );
    await until(async () => (await waiting()) === 2);
    leaving.abort();
    expect(await Promise.all(answers)).toEqual(['AbortError', 'AbortError']);
    await until(async () => (await waiting()) === 0);
  });
  await until(async () => (await lanner.api('status')).active.queries === 0);
  expect(await lanner.count('service:pages')).toBe(200);
});

test('left alone, small blocks are merged and stored messages leave the stream', async () => {
  for (const number of sequence(3)) {
    await lanner.send(numbered('trickle', [number]));
    await lanner.stored();
  }
  const before = await lanner.records('service:trickle');
  await lanner.inTime(
    async () => (await sql`select from lanner.blocks where service = 'trickle'`).count === 1,
  );
  expect(await lanner.records('service:trickle')).toEqual(before);

  const stream = await OtlpStream.open({
    url: lanner.serverUrl('nats'),
    name: 'lanner',
    maxBytes: 1024 ** 3,
  });
  await lanner.inTime(() =>
    stream.state().then(({ firstSequence, lastSequence }) => firstSequence === lastSequence),
  );
  await stream.close();
  const [{ size }] = await sql`select pg_total_relation_size('lanner.blocks_1') as size`;
  expect((await lanner.api('status')).storedBytes).toBeGreaterThanOrEqual(size);
});
