import { expect, test } from 'vitest';
import { MAX_TRACE_SPANS } from '../../collector/src/limits.ts';
import { lannerUnderTest } from '../support/lanner.js';
import { sequence } from '../support/numbered.js';
import { keyValues, logRecord, logsRequest, toProtobuf } from '../support/otlp.js';
import { SLOW } from '../support/slow.js';
import {
  event,
  link,
  nanosAt,
  START_MS,
  span,
  spanIdOf,
  traceIdOf,
  tracesRequest,
} from '../support/spans.js';

const { lanner } = lannerUnderTest();

const HOUR = 3_600_000;
const DAY = 24 * HOUR;
const trace = (number) => lanner.api(`traces/${traceIdOf(number)}`);
const spansOf = (q) => lanner.records(q, { signal: 'traces' });

/** Each test of services has a day of its own. */
function day(number) {
  const from = START_MS + number * DAY;
  return { from, range: { since: new Date(from).toISOString(), until: new Date(from + DAY).toISOString() } };
}

test('an empty instance answers each route of traces with nothing', async () => {
  expect(await lanner.api('traces')).toEqual({ traces: [] });
  expect(await lanner.api('services')).toEqual({ services: [], edges: [], edgeSample: 1 });
  expect(await lanner.api('durations')).toMatchObject({ total: 0, cells: [] });
  expect((await lanner.api('status')).signals.traces).toMatchObject({ pending: 0, storedRecords: 0 });
  const statuses = [`traces/${traceIdOf(1)}`, 'traces/nonsense'].map(
    async (route) => (await lanner.get(route)).status,
  );
  expect(await Promise.all(statuses)).toEqual([404, 400]);
});

test('a span shows every field, and an attribute never replaces one of them', async () => {
  const attributes = { name: 'other', 'service.name': 'other', status: 'ok', parent_id: 'x', duration: 5 };
  const fields = {
    traceState: 'a=b',
    flags: 257,
    droppedAttributesCount: 1,
    droppedEventsCount: 2,
    droppedLinksCount: 3,
  };
  const events = [{ ...event('exception', 1.5, { 'exception.type': 'Boom' }), droppedAttributesCount: 4 }];
  const links = [{ ...link(9, 8), traceState: 'c=d', flags: 1, attributes: keyValues({ n: 1 }) }];
  await lanner.sendSpans({
    whole: [
      span(1, 2, {
        name: 'GET /cart',
        kind: 'server',
        ms: 27.712,
        error: 'no cart',
        attributes,
        events,
        links,
        ...fields,
      }),
    ],
  });
  expect(await spansOf('service:whole')).toEqual([
    {
      id: expect.any(String),
      time: '2024-05-01T12:00:00.000000000Z',
      endTime: '2024-05-01T12:00:00.027712000Z',
      durationMs: 27.712,
      service: 'whole',
      name: 'GET /cart',
      kind: 'server',
      status: 'error',
      statusMessage: 'no cart',
      traceId: traceIdOf(1),
      spanId: spanIdOf(2),
      attributes,
      resource: { 'service.name': 'whole' },
      scope: { name: '', version: '', attributes: {} },
      events: [
        {
          time: '2024-05-01T12:00:00.001500000Z',
          name: 'exception',
          attributes: { 'exception.type': 'Boom' },
          droppedAttributesCount: 4,
        },
      ],
      links: [{ ...links[0], attributes: { n: 1 } }],
      ...fields,
    },
  ]);
  const found = [
    'attributes.name:other',
    '-parent_id:*',
    'duration:27.712',
    'exception.type:boom',
    'cart',
    `link:${traceIdOf(9)}`,
  ];
  const missed = ['name:other', 'service:other', 'status:ok', 'parent_id:x', 'duration:5'];
  for (const q of [...found, ...missed])
    expect([q, await lanner.count(q, 'traces')]).toEqual([q, Number(found.includes(q))]);
  const { fields: listed } = await lanner.api('fields', { signal: 'traces' });
  expect(listed.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['name', 'kind', 'attributes.name', 'event', 'exception.type']),
  );
  expect(await lanner.count()).toBe(0);
});

test('only the duration of spans takes units, and a wrong one is pointed at', async () => {
  const errorOf = async (route, q) => (await (await lanner.get(route, { q })).json()).error;
  expect(await errorOf('traces', 'duration:>1.5x')).toMatchObject({
    position: 10,
    message: expect.stringMatching(/250ms/),
  });
  expect(await errorOf('logs', 'duration:>1.5s')).toMatchObject({ code: 'invalid_query' });
  await lanner.send(logsRequest('units', [logRecord('', { duration: '1.5s' })]));
  await lanner.stored();
  expect(await lanner.count('duration:1.5s')).toBe(1);
});

test('a span that ends before it starts, or never, keeps its own times and lasts 0 ms', async () => {
  await lanner.sendSpans({
    backwards: [span(2, 1, { at: 5, ms: -2 }), span(2, 2, { at: 6, endTimeUnixNano: '0' })],
  });
  expect((await trace(2)).spans).toMatchObject([
    { durationMs: 0, time: '2024-05-01T12:00:00.005000000Z', endTime: '2024-05-01T12:00:00.003000000Z' },
    { durationMs: 0, endTime: '1970-01-01T00:00:00.000000000Z' },
  ]);
});

test('a trace has each span once, all that came days apart, and its log records', async () => {
  const root = span(3, 1, { name: 'root', ms: 10 });
  await lanner.sendSpans({ twice: [root, span(3, 2, { parent: 1, at: HOUR, error: '' })] });
  await lanner.sendSpans({ twice: [root], late: [span(3, 3, { parent: 1, at: 9 * DAY })] });
  await lanner.send(
    logsRequest('twice', [logRecord('inside', {}, { traceId: traceIdOf(3), timeUnixNano: nanosAt(1) })]),
  );
  await lanner.send(logsRequest('alone', [logRecord('no span', {}, { traceId: traceIdOf(4) })]));
  await lanner.stored();
  const { spans, logs, truncated } = await trace(3);
  expect([spans.map(({ name }) => name), logs.map(({ body }) => body), truncated]).toEqual([
    ['root', 'span 2', 'span 3'],
    ['inside'],
    false,
  ]);
  expect(await trace(4)).toMatchObject({ spans: [], logs: [{ body: 'no span' }] });
  expect((await lanner.api(`traces/${traceIdOf(3).slice(16)}`)).traceId).toBe(traceIdOf(3));
  const { traces } = await lanner.api('traces', { q: 'name:root' });
  expect(traces).toMatchObject([{ spans: 2, errors: 1, durationMs: HOUR + 1 }]);
});

test('a list has the traces in which one span matches all of the query, named after their roots', async () => {
  await lanner.sendSpans({
    front: [
      span(10, 1, { name: 'slow', at: 1, ms: 900 }),
      span(11, 1, { name: 'quick', at: 50, ms: 20, attributes: { a: 1 } }),
    ],
    back: [
      span(10, 2, { parent: 1, at: 0, ms: 2, attributes: { a: 1, b: 1 } }),
      span(11, 2, { parent: 1, at: 51, ms: 15, attributes: { b: 1 } }),
      span(12, 2, { parent: 1, name: 'orphan', at: 99, ms: 30 }),
    ],
  });
  const names = async (parameters) => (await lanner.api('traces', parameters)).traces.map(({ name }) => name);
  expect(await names({ q: 'service:back' })).toEqual(['orphan', 'quick', 'slow']);
  expect(await names({ q: 'service:back', sort: 'duration', limit: 2 })).toEqual(['slow', 'orphan']);
  expect(await names({ q: 'service:back', through: 'front' })).toEqual(['quick', 'slow']);
  expect((await lanner.api('traces', { q: 'a:1 b:1' })).traces).toEqual([
    {
      traceId: traceIdOf(10),
      service: 'front',
      name: 'slow',
      time: '2024-05-01T12:00:00.000000000Z',
      durationMs: 901,
      spans: 2,
      errors: 0,
      services: ['back', 'front'],
    },
  ]);
});

test('services have their requests, errors and percentiles, in all and by operation', async () => {
  const { from, range } = day(20);
  const request = (n) =>
    span(100 + n, 1, {
      from,
      name: n < 80 ? 'GET /a' : 'GET /b',
      kind: 'server',
      ms: n + 1,
      error: n < 5 ? '' : undefined,
    });
  await lanner.sendSpans({
    shop: [...sequence(100).map(request), span(100, 2, { from, parent: 1, ms: 5000, error: '' })],
    helper: [span(100, 3, { from, parent: 2 })],
  });
  expect((await lanner.api('services', range)).services).toMatchObject([
    {
      name: 'shop',
      requests: 100,
      errors: 5,
      p50Ms: 50,
      p95Ms: 95,
      p99Ms: 99,
      operations: [
        { name: 'GET /a', requests: 80, errors: 5, p50Ms: 40 },
        { name: 'GET /b', requests: 20, p50Ms: 90 },
      ],
    },
    { name: 'helper', requests: 0, p50Ms: null },
  ]);
});

test('the map has calls to services, databases, queues and hosts, and each edge finds its traces', async () => {
  const { from, range } = day(21);
  const under = (id, kind, attributes, others) =>
    span(300, id, { from, parent: 1, kind, attributes, ...others });
  const queue = { 'messaging.system': 'kafka', 'messaging.destination.name': 'orders' };
  const web = [
    span(300, 1, { from, kind: 'server' }),
    under(2, 'client', { 'server.address': 'api.internal' }),
    under(3, 'client', { 'db.system.name': 'postgresql', 'db.namespace': 'shop' }),
    under(4, 'client', { 'db.system': 'postgresql', 'db.name': 'shop' }, { error: '' }),
    under(5, 'client', { 'db.system': 'redis', 'db.name': '0' }),
    under(6, 'producer', queue),
    under(9, 'client', { 'server.address': 'api.internal' }, { error: 'refused' }),
    under(7, 'client', { 'net.peer.name': 'cards "1".example' }),
  ];
  await lanner.sendSpans({ web, api: [span(300, 8, { from, parent: 2, kind: 'server', error: '' })] });
  await lanner.sendSpans({
    web,
    mailer: [span(301, 1, { from, kind: 'consumer', attributes: queue, links: [link(300, 6)] })],
  });
  const { edges } = await lanner.api('services', range);
  expect(
    edges.map(({ from, to, toKind, calls, errors, via }) => [from, to, toKind, calls, errors, via]).sort(),
  ).toEqual([
    ['kafka/orders', 'mailer', 'service', 1, 0, undefined],
    ['web', 'api', 'service', 1, 1, undefined],
    ['web', 'cards "1".example', 'external', 1, 0, undefined],
    ['web', 'kafka/orders', 'queue', 1, 0, undefined],
    ['web', 'mailer', 'service', 1, 0, 'kafka/orders'],
    ['web', 'postgresql/shop', 'database', 2, 1, undefined],
    ['web', 'redis', 'database', 1, 0, undefined],
  ]);
  expect(edges.find(({ to }) => to === 'api').unanswered).toMatchObject({ calls: 1, errors: 1 });
  for (const { to, search } of edges) {
    const { traces } = await lanner.api('traces', { ...range, ...search });
    expect([to, traces.map(({ traceId }) => traceId)]).toEqual([
      to,
      [traceIdOf(to === 'mailer' ? 301 : 300)],
    ]);
  }
});

test('a span with unknown fields, repeated keys or ids of zeros is stored without them, beside its neighbours', async () => {
  const attributes = [...keyValues({ a: 1 }), ...keyValues({ a: 2 })];
  const odd = {
    ...span(20, 1, { name: 'odd' }),
    attributes,
    parentSpanId: '0'.repeat(16),
    traceState: 'MARK',
  };
  const bytes = toProtobuf(tracesRequest({ odd: [odd, span(20, 2, { at: 1 })] }), 'traces');
  // The trace state becomes field 99, whose tag is a byte longer.
  bytes.set([0x9a, 0x06, 3], bytes.indexOf('MARK') - 2);
  await lanner.send(bytes, {}, 'traces');
  await lanner.stored();
  const { spans } = await trace(20);
  expect(
    spans.map(({ name, attributes, parentSpanId, traceState }) => [
      name,
      attributes,
      parentSpanId,
      traceState,
    ]),
  ).toEqual([
    ['odd', { a: 2 }, undefined, undefined],
    ['span 2', {}, undefined, undefined],
  ]);
});

test('a request that is repeated under its key is stored once', async () => {
  for (const _ of sequence(2))
    await lanner.send(tracesRequest({ keyed: [span(21, 1)] }), { 'idempotency-key': 'k' }, 'traces');
  await lanner.stored();
  expect(await lanner.count('service:keyed', 'traces')).toBe(1);
});

test(
  'one trace id with too many spans gives a bounded answer that says so, and the map says that it is a sample',
  SLOW,
  async () => {
    const { from, range } = day(22);
    for (const part of sequence(11)) {
      const spans = sequence(20_000, part * 10_000 + 1).map((n, at) =>
        at < 10_000
          ? span(30, n, { from, name: 'a', at: n })
          : span(1e6 + n, 1, { from, name: 'b', kind: 'client', attributes: { 'db.system': 'x' } }),
      );
      await lanner.send(toProtobuf(tracesRequest({ reused: spans }), 'traces'), {}, 'traces');
    }
    await lanner.stored();
    const { spans, truncated } = await trace(30);
    expect([spans.length, spans.at(-1).spanId, truncated]).toEqual([
      MAX_TRACE_SPANS,
      spanIdOf(MAX_TRACE_SPANS),
      true,
    ]);
    expect(await lanner.api('traces', { ...range, sort: 'duration', limit: 1 })).toMatchObject({
      examined: 10_000,
    });
    const { services, edges, edgeSample } = await lanner.api('services', range);
    expect([services[0].requests, edgeSample < 1]).toEqual([220_000, true]);
    expect(Math.abs(edges[0].calls / 110_000 - 1)).toBeLessThan(0.01);
  },
);
