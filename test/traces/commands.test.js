import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { lannerUnderTest, ROOT } from '../support/lanner.js';
import { sequence } from '../support/numbered.js';
import { logRecord, logsRequest } from '../support/otlp.js';
import { SLOW } from '../support/slow.js';
import { event, nanosAt, span, spanIdOf, traceIdOf } from '../support/spans.js';

const { lanner, sandbox } = lannerUnderTest();

const run = ([command, ...args], options) =>
  sandbox
    .lanner([command, '--url', lanner.url, ...args], { ...options, env: { TZ: 'UTC', ...options?.env } })
    .finished();

beforeAll(async () => {
  const query = (n) =>
    span(1, 10 + n, {
      parent: 1,
      name: 'SELECT',
      at: 10 + n * 5,
      ms: 4,
      attributes: { 'db.statement': `SELECT a WHERE id = ${n}` },
    });
  const exception = event('exception', 90, {
    'exception.type': 'Timeout',
    'exception.message': 'no\x1b[2J\nanswer',
  });
  await lanner.send(
    logsRequest('shop', [
      logRecord('paying', {}, { traceId: traceIdOf(1), spanId: spanIdOf(1), timeUnixNano: nanosAt(45) }),
    ]),
  );
  await lanner.sendSpans({
    shop: [
      span(1, 1, {
        name: 'GET /cart',
        ms: 96,
        attributes: { 'http.method': 'GET', 'http.status_code': 502 },
      }),
      ...sequence(5).map(query),
      span(2, 1, { name: '=1+1', at: 500 }),
    ],
    pay: [span(1, 2, { parent: 1, name: 'charge', at: 48, ms: 44, error: '', events: [exception] })],
  });
});

test('traces lists them, and trace draws one with its repeats folded and its log records in place', async () => {
  expect((await run(['traces', 'service:pay', 'duration:>40ms'])).output.split('\n')).toEqual([
    'Time                     Trace                             Duration  Spans  Errors  Service  Name',
    `2024-05-01 12:00:00.000  ${traceIdOf(1)}     96 ms      7       1  shop     GET /cart`,
    '',
  ]);
  expect((await run(['traces', 'service:shop', '--format', 'csv', '--limit', '1'])).output).toContain(
    `,1,1,0,"shop","'=1+1"`,
  );
  expect((await run(['trace', traceIdOf(1)])).output.split('\n')).toEqual([
    `Trace ${traceIdOf(1)}: 2024-05-01 12:00:00.000, 96 ms, 7 spans, 1 error, 1 log record`,
    '',
    ' Duration     Self',
    '    96 ms    32 ms  │████████████████████████│ [shop] GET /cart  502',
    '    20 ms    20 ms  │  ███████               │   5 × [shop] SELECT  SELECT a WHERE id = 0',
    '                    │           ·            │   INFO paying',
    expect.stringMatching(
      /^ {4}44 ms {4}44 ms {2}│ {12}█{12}│ {3}\[pay\] charge {2}✗ Timeout: no[ -~]+2J answer$/,
    ),
    '',
  ]);
  expect(await run(['trace', traceIdOf(99)])).toEqual({
    status: 1,
    output: expect.stringContaining('No span or log record'),
  });
});

test('spans are exported, deleted, and imported again as they were', SLOW, async () => {
  const withoutIds = async () =>
    (await lanner.records('service:(shop OR pay)', { signal: 'traces' })).map(({ id, ...rest }) => rest);
  const before = await withoutIds();
  const file = join(sandbox.folder(), 'spans.jsonl');
  writeFileSync(file, (await run(['export', '--signal', 'traces', '--format', 'otlp'])).output);
  expect((await run(['delete', '--signal', 'traces', 'name:(SELECT OR charge)', '--yes'])).output).toContain(
    'Deleted 6 spans.',
  );
  expect((await run(['query', '--signal', 'traces', 'cart'])).output).toMatch(
    /^2024-05-01 12:00:00.000 .*\[shop\] GET \/cart {2}96 ms/,
  );
  await run(['delete', '--signal', 'traces', '*', '--yes']);
  expect([await withoutIds(), await lanner.count('paying')]).toEqual([[], 1]);
  expect((await run(['import', file])).output).toMatch(
    /Imported 8 records.*OTLP JSON spans.*\/traces\?since/s,
  );
  expect(await withoutIds()).toEqual(before);
  expect((await run(['status'])).output).toMatch(/Traces +8 spans in .*--traces-max-size 5GB/);
});

test("run --otel points OpenTelemetry's own exporter at Lanner, whatever the shell says", SLOW, async () => {
  const program = `
    const { OTLPTraceExporter } = require('@opentelemetry/exporter-trace-otlp-http');
    const { detectResources, envDetector } = require('@opentelemetry/resources');
    const { TracerProvider, SimpleSpanProcessor } = require('@opentelemetry/sdk-trace');
    const provider = new TracerProvider({
      resource: detectResources({ detectors: [envDetector] }),
      spanProcessors: [new SimpleSpanProcessor({ exporter: new OTLPTraceExporter() })],
    });
    provider.getTracer('a').startSpan(process.env.OTEL_TRACES_EXPORTER + ' ' + process.env.OTEL_METRICS_EXPORTER).end();
    provider.shutdown();`;
  const env = { OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: `${lanner.url}/elsewhere` };
  expect(
    await run(['run', '--otel', '--service', 'child', '--', process.execPath, '-e', program], {
      cwd: ROOT,
      env,
    }),
  ).toEqual({ status: 0, output: '' });
  expect(await lanner.records('service:child', { signal: 'traces' })).toMatchObject([{ name: 'otlp none' }]);
});
