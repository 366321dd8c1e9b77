import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT_CONTEXT, trace } from '@opentelemetry/api';
import { OTLPLogExporter as GrpcExporter } from '@opentelemetry/exporter-logs-otlp-grpc';
import { OTLPLogExporter as JsonExporter } from '@opentelemetry/exporter-logs-otlp-http';
import { OTLPLogExporter as ProtobufExporter } from '@opentelemetry/exporter-logs-otlp-proto';
import { resourceFromAttributes } from '@opentelemetry/resources';
import { BatchLogRecordProcessor, LoggerProvider } from '@opentelemetry/sdk-logs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ROOT, Sandbox } from '../support/lanner.js';

const sandbox = new Sandbox();
let lanner;
beforeAll(async () => {
  lanner = await sandbox.up();
});
afterAll(() => sandbox.close());

const EXPORTERS = {
  protobuf: (options) => new ProtobufExporter({ url: `${lanner.otlpHttp}/v1/logs`, ...options }),
  json: (options) => new JsonExporter({ url: `${lanner.url}/v1/logs`, ...options }),
  grpc: (options) => new GrpcExporter({ url: lanner.otlpGrpc, ...options }),
};

async function exportThrough(exporter, service, records) {
  const provider = new LoggerProvider({
    resource: resourceFromAttributes({ 'service.name': service, 'host.name': 'web1' }),
    processors: [new BatchLogRecordProcessor({ exporter, maxQueueSize: records.length + 512 })],
  });
  const logger = provider.getLogger('checkout', '1.2.3');
  for (const record of records) logger.emit(record);
  await provider.shutdown();
  await lanner.stored();
}

describe.each(Object.keys(EXPORTERS))("OpenTelemetry's %s exporter", (name) => {
  test.each(['none', 'gzip'])('delivers every field, with compression %s', async (compression) => {
    const service = `${name}-${compression}`;
    const span = { traceId: '5b8efff798038103d269b633813fc60c', spanId: 'eee19b7ec3c1b174', traceFlags: 1 };
    const attributes = { status: 502, ratio: 0.25, retried: true, tags: ['a', 'b'], order: { id: 7 } };
    const record = {
      timestamp: [1544712660, 300000001],
      observedTimestamp: [1544712661, 5],
      severityNumber: 17,
      severityText: 'ERROR',
      eventName: 'payment.failed',
      body: 'payment failed: 💳',
      attributes: { ...attributes, raw: Uint8Array.of(1, 2, 255) },
      context: trace.setSpanContext(ROOT_CONTEXT, span),
    };
    await exportThrough(EXPORTERS[name]({ compression }), service, [record]);
    expect(await lanner.records(`service:${service}`)).toEqual([
      {
        id: expect.stringMatching(/^[\da-f]{18}$/),
        time: '2018-12-13T14:51:00.300000001Z',
        observedTime: '2018-12-13T14:51:01.000000005Z',
        service,
        level: 'error',
        severityNumber: 17,
        severityText: 'ERROR',
        eventName: 'payment.failed',
        body: 'payment failed: 💳',
        attributes: { ...attributes, raw: 'AQL/' },
        resource: { 'service.name': service, 'host.name': 'web1' },
        scope: { name: 'checkout', version: '1.2.3', attributes: {} },
        traceId: span.traceId,
        spanId: span.spanId,
        flags: 1,
      },
    ]);
  });

  test('delivers one request of 6 MiB', async () => {
    const records = Array.from({ length: 384 }, (_, n) => ({ body: `${n} ${'x'.repeat(16 * 1024)}` }));
    await exportThrough(EXPORTERS[name](), `${name}-large`, records);
    expect(await lanner.count(`service:${name}-large`)).toBe(384);
  });
});

test('real log files come back line for line, and their words are counted as a regular expression counts them', async () => {
  // Point LOG_CORPUS at a folder of *.log files to use those. The project's own text is always at hand.
  const corpus = process.env.LOG_CORPUS;
  const files = corpus
    ? readdirSync(corpus).flatMap((name) => (name.endsWith('.log') ? join(corpus, name) : []))
    : ['package-lock.json', 'LICENSE', 'migrations/0001-logs.sql'].map((name) => join(ROOT, name));
  const lines = files
    .filter(existsSync)
    .flatMap((file) => readFileSync(file, 'utf8').split(/\r?\n/).filter(Boolean));
  await exportThrough(
    EXPORTERS.protobuf({ concurrencyLimit: 100 }),
    'corpus',
    lines.map((body, n) => ({ body, attributes: { n } })),
  );

  const stored = await lanner.records('service:corpus');
  expect(stored.sort((a, b) => a.attributes.n - b.attributes.n).map(({ body }) => body)).toEqual(lines);
  for (const [q, expression] of [
    ['(failed OR license)', /(?<![a-z\d])(?:failed|license)(?![a-z\d])/i],
    ['(*imeou* OR *tegrit*)', /imeou|tegrit/i],
  ]) {
    const expected = lines.filter((line) => expression.test(line)).length;
    expect(expected).toBeGreaterThan(0);
    expect(await lanner.count(`service:corpus ${q}`)).toBe(expected);
  }
});
