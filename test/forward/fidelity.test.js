// @module-tag slow
// What a target gets is what Lanner got.

import { status } from '@grpc/grpc-js';
import { OTLPMetricExporter } from '@opentelemetry/exporter-metrics-otlp-http';
import { OTLPTraceExporter as GrpcTraceExporter } from '@opentelemetry/exporter-trace-otlp-grpc';
import { OTLPTraceExporter } from '@opentelemetry/exporter-trace-otlp-http';
import { MeterProvider, PeriodicExportingMetricReader } from '@opentelemetry/sdk-metrics';
import { SimpleSpanProcessor, TracerProvider } from '@opentelemetry/sdk-trace';
import fc from 'fast-check';
import { afterEach, expect, test } from 'vitest';
import { ANY_REQUEST, seeded } from '../support/arbitrary-otlp.js';
import { Backend } from '../support/backend.js';
import { callGrpc } from '../support/grpc.js';
import { Sandbox, until } from '../support/lanner.js';
import { numbered, sequence, storedNumbers } from '../support/numbered.js';
import { decodeRecords, logRecord, logsRequest, SIGNALS, spansRequest, toProtobuf } from '../support/otlp.js';

const sandbox = new Sandbox();
afterEach(() => sandbox.close());

const MiB = 2 ** 20;

async function backendsOfEveryKind() {
  const kinds = {
    plain: ['http/protobuf', 'none'],
    zstd: ['http/protobuf', 'zstd'],
    json: ['http/json', 'gzip'],
    grpc: ['grpc', 'gzip'],
  };
  const backends = {};
  const targets = {};
  for (const [name, [protocol, compression]] of Object.entries(kinds)) {
    backends[name] = await Backend.start(undefined, { protocol });
    targets[name] = backends[name].settings({ compression });
  }
  return { backends, targets };
}

test('--forward URL is enough, and a record is both stored and forwarded', async () => {
  const backend = await Backend.start();
  const lanner = await sandbox.up({ args: ['--forward', `${backend.url}/otlp/`] });
  await lanner.send(numbered('a', [0, 1]));
  await backend.gets(2);
  expect(backend.numbers).toEqual([0, 1]);
  expect(await storedNumbers(lanner, 'a')).toEqual([0, 1]);
  expect(backend.requests).toMatchObject([
    {
      path: '/otlp/v1/logs',
      headers: { 'content-type': 'application/x-protobuf', 'idempotency-key': expect.any(String) },
    },
  ]);
  expect(lanner.program.output).toContain(`Forward    ${backend.url}/otlp\n`);
});

test('any request of any signal, by any transport, arrives whole and in order by every protocol', async () => {
  const { backends, targets } = await backendsOfEveryKind();
  const lanner = await sandbox.up({ targets });
  for (const [signal, anyRequest] of Object.entries(ANY_REQUEST)) {
    const transports = [
      (request) => lanner.send(request, {}, signal),
      (request) => lanner.send(toProtobuf(request, signal), {}, signal),
      (request) => callGrpc(lanner, toProtobuf(request, signal), { method: SIGNALS[signal].method }),
    ];
    const requests = fc.sample(anyRequest, seeded(90));
    for (const [number, request] of requests.entries()) await transports[number % 3](request);
    const sent = decodeRecords(Buffer.concat(requests.map((request) => toProtobuf(request, signal))), signal);
    expect(sent.length).toBeGreaterThan(300);

    const pointsOf = ({ record }) => Object.values(record).find((data) => data?.dataPoints)?.dataPoints ?? [];
    const records = signal === 'metrics' ? sent.flatMap(pointsOf).length : sent.length;
    for (const [name, backend] of Object.entries(backends)) {
      await backend.gets(sent.length, signal);
      expect(backend.got[signal]).toEqual(sent);
      await expect
        .poll(() => lanner.target(name, signal))
        .toMatchObject({ state: 'ok', sent: records, backlog: { records: 0, bytes: 0 } });
      expect((await lanner.target(name, signal)).dropped).toEqual({});
    }
  }
  await lanner.stored();
  expect(await lanner.api('status')).toMatchObject({
    storedRecords: backends.plain.got.logs.length,
    setAside: 0,
  });
});

test('an app whose official exporters all point at Lanner keeps its traces and metrics', async () => {
  const backend = await Backend.start();
  const lanner = await sandbox.up({ args: ['--forward', backend.url] });
  const exporters = [
    new OTLPTraceExporter({ url: `${lanner.otlpHttp}/v1/traces` }),
    new GrpcTraceExporter({ url: lanner.otlpGrpc }),
  ];
  const tracing = new TracerProvider({
    spanProcessors: exporters.map((exporter) => new SimpleSpanProcessor({ exporter })),
  });
  const span = tracing.getTracer('shop').startSpan('checkout', { attributes: { items: 3 } });
  span.end();
  const exporter = new OTLPMetricExporter({ url: `${lanner.otlpHttp}/v1/metrics` });
  const metering = new MeterProvider({ readers: [new PeriodicExportingMetricReader({ exporter })] });
  metering
    .getMeter('shop')
    .createHistogram('wait', { advice: { explicitBucketBoundaries: [1, 10] } })
    .record(7);
  await tracing.forceFlush();
  await Promise.all([
    tracing.shutdown(),
    metering.shutdown(),
    backend.gets(2, 'traces'),
    backend.gets(1, 'metrics'),
  ]);

  const traceId = Buffer.from(span.spanContext().traceId, 'hex').toString('base64');
  expect(backend.got.traces.map(({ record }) => record)).toMatchObject(
    Array(2).fill({ name: 'checkout', traceId, attributes: [{ key: 'items', value: { intValue: '3' } }] }),
  );
  expect(backend.got.metrics[0].record.histogram.dataPoints).toMatchObject([
    { sum: 7, bucketCounts: ['0', '1', '0'], explicitBounds: [1, 10] },
  ]);
});

test('a signal that no target takes is refused with the reason', async () => {
  const backend = await Backend.start();
  const lanner = await sandbox.up({ targets: { a: backend.settings({ signals: ['logs', 'traces'] }) } });
  const why = expect.stringMatching(/does not store metrics, and has no target.*--forward/);
  const response = await lanner.post({}, {}, 'metrics');
  expect([response.status, (await response.json()).message]).toEqual([404, why]);
  expect(await callGrpc(lanner, Buffer.alloc(0), { method: SIGNALS.metrics.method })).toMatchObject({
    code: status.UNIMPLEMENTED,
    message: why,
  });
  expect((await lanner.post({}, {}, 'traces')).status).toBe(200);
  expect((await lanner.api('status')).received.refusedRequests).toEqual({ no_target: 2 });
});

test('what would make a target refuse a whole request is mended or kept out, and unknown fields of a span pass', async () => {
  const backend = await Backend.start();
  const lanner = await sandbox.up({ args: ['--forward', backend.url] });
  const spoil = (bytes) => Buffer.from(bytes.toString('latin1').replace('a?b', 'a\xFFb'), 'latin1');
  const longId = 'ab'.repeat(32);
  await lanner.send(spoil(toProtobuf(logsRequest('a', [logRecord('a?b', {}, { traceId: longId })]))));
  await lanner.send(
    spoil(toProtobuf(spansRequest([{ name: 'a?b' }, { name: 'c', traceId: longId }]), 'traces')),
    {},
    'traces',
  );
  // One span with the name "n" and the field 99, which OTLP does not have yet.
  const newer = Buffer.from('0a0a120812062a016e98062a', 'hex');
  await lanner.send(newer, {}, 'traces');
  expect((await lanner.post(newer.subarray(0, -1), {}, 'traces')).status).toBe(400);
  const huge = await lanner.post(
    spansRequest([{ name: 'x'.repeat(4 * MiB) }, { name: 'd', kind: 'SPAN_KIND_CLIENT' }]),
    {},
    'traces',
  );
  expect((await huge.json()).partialSuccess).toEqual({
    rejectedSpans: '1',
    errorMessage: expect.stringContaining('1 span over the size limit'),
  });

  await Promise.all([backend.gets(1), backend.gets(4, 'traces')]);
  expect(backend.got.logs[0].record).toMatchObject({ body: { stringValue: 'a\uFFFDb' }, traceId: '' });
  expect(backend.got.traces.map(({ record }) => [record.name, record.traceId, record.kind])).toEqual([
    ['a\uFFFDb', '', 0],
    ['c', '', 0],
    ['n', '', 0],
    ['d', '', 3],
  ]);
  expect(backend.requests.some(({ bytes }) => bytes.includes(newer.subarray(4)))).toBe(true);
});

test('requests stay under 4 MiB, also as JSON, and a record that no request can hold costs only itself', async () => {
  const { backends, targets } = await backendsOfEveryKind();
  const lanner = await sandbox.up({ targets });
  // JSON writes each of these characters as six.
  await lanner.send(toProtobuf(numbered('a', sequence(120), { padding: '\x01'.repeat(100_000) })));
  await lanner.send(toProtobuf(numbered('a', [120], { padding: '\x01'.repeat(3.9 * MiB) })));
  await lanner.send(numbered('a', [121]));
  for (const [name, backend] of Object.entries(backends)) {
    await until(() => backend.numbers.includes(121));
    expect(backend.numbers).toEqual(sequence(122).filter((number) => name !== 'json' || number !== 120));
    expect(Math.max(...backend.requests.map(({ size }) => size))).toBeLessThan(4 * MiB);
  }
  await expect.poll(() => lanner.target('json')).toMatchObject({ sent: 121, dropped: { too_large: 1 } });
  expect(lanner.program.output).toMatch(/Dropping logs for json: .*max_request_size/);
});

test('a target with a query gets exactly what a search for it finds', async () => {
  const queries = ['level:>=warn', 'service:shop -a', 'GET OR trace_id:*', 'msg:* OR é'];
  const backends = await Promise.all(queries.map(() => Backend.start()));
  const targets = Object.fromEntries(
    queries.map((query, number) => [`q${number}`, backends[number].settings({ query })]),
  );
  const lanner = await sandbox.up({ targets });
  const requests = fc.sample(ANY_REQUEST.logs, seeded(60));
  for (const request of requests) await lanner.send(request);
  await lanner.stored();
  const sent = decodeRecords(Buffer.concat(requests.map((request) => toProtobuf(request))));
  const idsOf = async (query) => (await lanner.records(query)).map(({ id }) => id).sort();
  const ids = await idsOf('');
  for (const [number, query] of queries.entries()) {
    const found = (await idsOf(query)).map((id) => sent[ids.indexOf(id)]);
    expect(found.length).toBeGreaterThan(10);
    await expect
      .poll(() => lanner.target(`q${number}`))
      .toMatchObject({ sent: found.length, filtered: sent.length - found.length });
    expect(backends[number].got.logs).toEqual(found);
  }
  expect((await lanner.post({}, {}, 'metrics')).status).toBe(404);
});
