import { expect, test } from 'vitest';
import { startCollector } from './fixtures/collector.js';
import { startOtelApp } from './fixtures/otel-app.js';

const exporting = (url) =>
  `new BatchLogRecordProcessor({ exporter: new (load('exporter-logs-otlp-proto').OTLPLogExporter)({ url: '${url}/v1/logs' }) })`;

/** Logs through pino's bridge under its instrumentation, whose provider has `processors`. */
async function run(collector, processors, options = `{ endpoint: '${collector.url}' }`) {
  const { status, stderr } = await startOtelApp(`
    const provider = new LoggerProvider({ processors: [${processors}] });
    new (load('instrumentation-pino').PinoInstrumentation)();
    const pino = createRequire(${JSON.stringify(import.meta.url)})('pino');
    const log = new Logger('app', { ...${options}, redact: ['pin'] });
    const logger = pino({ level: 'trace' }, log.pinoDestination());
    load('api-logs').logs.setGlobalLoggerProvider(provider);
    logger.child({}).info({ pin: '1' }, 'a');
    logger.info('b');
    logger.trace('below');
    await provider.shutdown();
    await log.shutdown(60_000);`).ended;
  expect([status, stderr]).toEqual([0, []]);
}

const summary = ({ records }) => records.map(({ body, attributes }) => body + (attributes.pin ?? '')).sort();

test.each([
  ['an exporter', (url) => [exporting(url.replace('127.0.0.1', 'localhost'))]],
  ["Lanner's processor", (url) => [`new LannerLogRecordProcessor({ endpoint: '${url}' })`]],
  ["the logger's own provider", (url) => [exporting(url), '{ provider }']],
])('an instrumented pino stores each record once when %s leads to the same collector', async (_, setUp) => {
  const collector = await startCollector();
  await run(collector, ...setUp(collector.url));
  expect(summary(collector)).toEqual(['a[Redacted]', 'b', 'below']);
});

test('another collector goes on getting its records from the instrumentation', async () => {
  const [collector, other] = [await startCollector(), await startCollector()];
  await run(collector, exporting(other.url));
  expect(summary(collector)).toEqual(['a[Redacted]', 'b']);
  expect(summary(other)).toEqual(['a1', 'b', 'below']);
});
