import { expect, test } from 'vitest';
import { decodeRecords } from '../../test/support/otlp.js';
import { LannerLogRecordProcessor } from '../dist/otel/index.js';
import { startCollector, stoppedCollector } from './fixtures/collector.js';
import { SPAN, startOtelApp } from './fixtures/otel-app.js';
import { scratchFolder } from './fixtures/program.js';

function start(collector, code, { options, resource = '', env } = {}) {
  const all = JSON.stringify({ endpoint: collector.url, format: 'prefix', ...options });
  return startOtelApp(
    `const processor = new LannerLogRecordProcessor(${all});
    const resource = resourceFromAttributes({ 'service.name': 'shop', ${resource} });
    const provider = new LoggerProvider({ resource, processors: [processor] });
    const logger = provider.getLogger('lib', '1.2');
    ${code}`,
    env,
  );
}

test("a record keeps the app's resource, scope, times, severity, span and structure", async () => {
  const collector = await startCollector();
  const { reports, stdout, stderr } = await start(
    collector,
    `const body = { items: [1, 'b'] };
    inSpan(() => logger.emit({
      timestamp: [1544712660, 300000001], observedTimestamp: [1544712661, 2], severityNumber: 18,
      severityText: 'Oops', eventName: 'order.failed', body, attributes: { half: 0.5 },
    }));
    body.items.length = 0;
    await provider.forceFlush();
    provider.getLogger('other').emit({ body: 'bare' });
    await provider.shutdown();
    report(processor.stats());`,
  ).ended;
  expect([stdout, stderr]).toEqual([[], []]);
  expect(collector.records).toMatchObject([
    {
      scope: 'lib',
      time: 1544712660300000001n,
      severity: [18, 'Oops'],
      body: { items: [1n, 'b'] },
      attributes: { half: 0.5 },
      traceId: SPAN.traceId,
      spanId: SPAN.spanId,
    },
    { scope: 'other', severity: [null, null], body: 'bare' },
  ]);
  expect(collector.records[0].resource).toEqual({ 'service.name': 'shop' });
  expect(decodeRecords(collector.requests[0].bytes)).toMatchObject([
    {
      scope: { scope: { version: '1.2' } },
      record: { observedTimeUnixNano: '1544712661000000002', eventName: 'order.failed' },
    },
  ]);
  expect(reports).toMatchObject([{ recordsLogged: 2, recordsDelivered: 2, queueSize: 0 }]);
});

test('records are printed in an outage, and delivered after it', async () => {
  const collector = await stoppedCollector();
  const program = start(
    collector,
    `logger.emit({ severityNumber: 17, body: { a: 1 }, attributes: { b: 2 } }); logger.emit({ body: 'bare' }); await told();`,
  );
  await expect.poll(program.stdout).toEqual(['ERR  {"a":1} b=2', '     bare']);
  await collector.start();
  await expect.poll(collector.bodies).toEqual([{ a: 1n }, 'bare']);
});

test('the first records wait for a resource detector', async () => {
  const collector = await startCollector();
  const resource = `zone: new Promise((resolve) => setTimeout(resolve, 50, 'a'))`;
  await start(collector, `logger.emit({ body: 'a' }); await provider.forceFlush();`, { resource }).ended;
  expect(collector.records).toMatchObject([{ body: 'a', resource: { zone: 'a' } }]);
});

test('process.exit() loses nothing, even while a detector hangs', async () => {
  const collector = await startCollector();
  const code = `logger.emit({ body: 'a' }); process.on('exit', () => logger.emit({ body: 'b' })); process.exit(3);`;
  const { status, stdout } = await start(collector, code, { resource: 'zone: new Promise(() => {})' }).ended;
  const seen = new Set([...collector.bodies(), ...stdout.map((line) => line.trim())]);
  expect([status, [...seen]]).toEqual([3, ['a', 'b']]);
});

test("a Logger's checkpoint passes through uncounted and unprinted", async () => {
  const collector = await startCollector();
  const code = `const log = new Logger('app', { provider, checkpointPath: ${JSON.stringify(scratchFolder())} });
    log.save('epoch', [1]); await log.flush(60_000); report(processor.stats().recordsLogged);`;
  const { reports, stdout } = await start(collector, code, { options: { console: 'always' } }).ended;
  expect([reports, stdout]).toEqual([[0], []]);
  expect(collector.records).toMatchObject([
    { attributes: { 'checkpoint.name': 'epoch', 'checkpoint.data': '[1]' } },
  ]);
});

test.each([{ OTEL_SDK_DISABLED: 'true' }, { OTEL_LOGS_EXPORTER: 'none' }])(
  '%j leaves only the console',
  async (env) => {
    const collector = await startCollector();
    const { stdout } = await start(collector, `logger.emit({ eventName: 'paid' });`, { env }).ended;
    expect([collector.requests, stdout]).toEqual([[], ['     paid']]);
  },
);

test.each([{ overflow: 'block' }, { queueSize: 0 }])(
  '%j fails at construction and names the option',
  (options) => {
    expect(() => new LannerLogRecordProcessor(options)).toThrow(`option "${Object.keys(options)}"`);
  },
);
