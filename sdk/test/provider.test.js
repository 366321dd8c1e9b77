import { expect, test } from 'vitest';
import { SPAN, startOtelApp } from './fixtures/otel-app.js';
import { scratchFolder } from './fixtures/program.js';

/** `exported()` gives what the app's own batching provider has exported. */
async function run(code, options = {}) {
  const all = JSON.stringify({ format: 'none', checkpointPath: scratchFolder(), ...options });
  return startOtelApp(`
    process.on('worker', () => report('a thread started'));
    const exporter = new InMemoryLogRecordExporter();
    const processor = new BatchLogRecordProcessor({ exporter, scheduledDelayMillis: 600_000 });
    const provider = new LoggerProvider({ processors: [processor] });
    const exported = () => exporter.getFinishedLogRecords().map((record) => ({
      scope: record.instrumentationScope.name, time: record.hrTime, span: record.spanContext, event: record.eventName,
      severity: [record.severityNumber, record.severityText], body: record.body, attributes: record.attributes,
    }));
    const options = ${all};
    const log = new Logger('app', { provider, ...options });
    ${code}`).ended;
}

test('records reach the provider as they were at the call, in their span, with no thread', async () => {
  const { reports, stdout, stderr } = await run(`
    const order = { items: [1] };
    inSpan(() => log.child({ user: 7, both: 'child' }).warn('paid', { order, both: 'call' }));
    order.items.push(2);
    log.error(new RangeError('no'));
    report([await log.flush(60_000), exported(), log.stats()]);`);
  expect([stdout, stderr, reports.length]).toEqual([[], [], 1]);
  expect(reports[0]).toMatchObject([
    true,
    [
      {
        scope: 'app',
        severity: [13, 'WARN'],
        body: 'paid',
        span: SPAN,
        attributes: { user: 7, both: 'call', order: { items: [1] } },
      },
      { body: 'no', attributes: { 'exception.type': 'RangeError' } },
    ],
    { recordsLogged: 2, recordsDelivered: 2, queueSize: 0 },
  ]);
});

test('values that sdk-logs would drop arrive as text, and a huge record is shortened', async () => {
  const { reports } = await run(`
    const cycle = {}; cycle.self = cycle;
    log.info('a', { small: [1n], big: 2n ** 60n, nan: NaN, cycle, odd: { constructor: 1 }, get bad() { throw new Error('no'); } });
    log.info('b', { text: 'x'.repeat(5_000_000) });
    await log.flush(60_000);
    const [a, b] = exported().map(({ attributes }) => attributes);
    report([a, b['lanner.truncated'], b.text.length < 300_000]);`);
  const attributes = {
    small: [1],
    big: '1152921504606846976',
    nan: 'NaN',
    cycle: { self: '[Circular]' },
    odd: '{"constructor":1}',
    bad: '[Unreadable: no]',
  };
  expect(reports).toEqual([[attributes, true, true]]);
});

test("a checkpoint is an event whose time is its file's version, and the next run offers it again", async () => {
  const { reports, stdout } = await run(
    `log.save('epoch', { loss: 1 }, { progress: 33 });
    await new Logger('app', { provider, ...options }).flush(60_000);
    const files = (await import('node:fs')).readdirSync(options.checkpointPath, { recursive: true });
    report([exported(), files.join(), log.stats().recordsLogged]);`,
    { console: 'always' },
  );
  const [[first, second], files, logged] = reports[0];
  expect(first).toMatchObject({
    event: 'lanner.checkpoint',
    attributes: { 'checkpoint.name': 'epoch', 'checkpoint.data': '{"loss":1}', 'checkpoint.progress': 33 },
  });
  expect(files).toContain(`${first.time[0]}${String(first.time[1]).padStart(9, '0')}.unsent`);
  expect([second, logged, stdout]).toEqual([first, 0, []]);
});

test("console: 'always' prints too, and shutdown leaves the provider running", async () => {
  const { reports, stdout } = await run(
    `log.setFormat('prefix'); log.info('a', { n: 1 }); await log.shutdown(60_000); log.info('late');
    provider.getLogger('other').emit({ body: 'b' }); await provider.forceFlush();
    report([exported().map(({ body }) => body), log.stats()]);`,
    { console: 'always' },
  );
  expect(stdout).toEqual(['     a n=1']);
  expect(reports).toMatchObject([
    [['a', 'b'], { recordsDelivered: 1, recordsDropped: 1, recordsPrinted: 1 }],
  ]);
});

test('what a provider does not take is not called delivered', async () => {
  const { reports, stdout, stderr } = await run(`
    processor.onEmit = () => { throw new Error('broken'); };
    log.info('a');
    report(await log.flush(60_000));
    let release;
    const held = new Promise((resolve) => { release = resolve; });
    processor.forceFlush = () => held;
    report(await log.flush(1));
    release();
    await provider.shutdown();
    log.info('b');
    report([await log.flush(60_000), log.stats()]);`);
  expect([stdout, stderr]).toEqual([['a'], [expect.stringContaining('threw on a record (broken)')]]);
  expect(reports).toMatchObject([
    true,
    false,
    [false, { recordsDelivered: 0, recordsRejected: 1, recordsUnsent: 1 }],
  ]);
});
