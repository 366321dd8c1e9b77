import { expect, test } from 'vitest';
import { HANG, startCollector, stoppedCollector } from './fixtures/collector.js';
import { numbered, startLogging, startProgram } from './fixtures/program.js';

const FLUSH = 'report([await log.flush(60_000), log.stats()]);';
const logRange = (from, to) => `for (let i = ${from}; i < ${to}; i++) log.info(i);`;

test('with the collector down at the start, records print once and are delivered when it is back', async () => {
  const collector = await stoppedCollector();
  const code = `${logRange(0, 3)} ${FLUSH} ${logRange(3, 5)} ${FLUSH} await told(); ${logRange(5, 6)} ${FLUSH}`;
  const program = startLogging(collector, code);
  await expect.poll(program.reports).toHaveLength(2);
  await collector.start();
  await expect.poll(() => program.stderr().length).toBe(2);
  program.tell();
  const { stdout, stderr, reports } = await program.ended;

  expect(stdout).toEqual(numbered(0, 5));
  expect(collector.bodies()).toEqual(numbered(0, 6));
  expect(stderr).toEqual([expect.stringContaining('ECONNREFUSED'), expect.stringContaining('again')]);
  expect(reports.slice(1)).toMatchObject([
    [true, { recordsLogged: 5, recordsPrinted: 5, queueSize: 5 }],
    [true, { recordsLogged: 6, recordsPrinted: 5, recordsDelivered: 6, queueSize: 0 }],
  ]);
});

test('when the collector dies, the later records print', async () => {
  const collector = await startCollector();
  const program = startLogging(collector, `${logRange(0, 2)} ${FLUSH} await told(); ${logRange(2, 4)}`);
  await expect.poll(program.reports).toHaveLength(1);
  await collector.stop();
  program.tell();
  expect((await program.ended).stdout).toEqual(['2', '3']);
  expect(collector.bodies()).toEqual(['0', '1']);
});

test('when the collector hangs, records print while the request is still open', async () => {
  const collector = await startCollector(() => HANG);
  const env = { OTEL_EXPORTER_OTLP_TIMEOUT: '0' };
  const program = startLogging(collector, `${logRange(0, 50)} ${FLUSH} await told();`, { queueSize: 5 }, env);
  await expect.poll(program.reports).toMatchObject([[true, { recordsPrinted: 50 }]]);
  await expect.poll(program.stdout).toEqual(numbered(0, 50));
  expect(program.stderr()[0]).toContain('is not answering');
});

test('a refused token is explained once, and its records print', async () => {
  const collector = await startCollector(({ headers }) =>
    headers.authorization === 'Bearer old' ? 401 : 200,
  );
  const code = `${logRange(0, 1)} ${FLUSH} ${logRange(1, 2)} ${FLUSH}`;
  const { stdout, stderr, reports } = await startLogging(collector, code, { token: 'old' }).ended;
  expect(stdout).toEqual(['0', '1']);
  expect(stderr).toEqual([expect.stringMatching(/refused the token.*LANNER_TOKEN/)]);
  expect(reports[1]).toMatchObject([true, { recordsRejected: 2, recordsPrinted: 2, queueSize: 0 }]);
});

test('loggers print in the order of the calls, after one explanation', async () => {
  const { url } = await stoppedCollector();
  const code = `const logs = ['a', 'b', 'c'].map((name) => new Logger(name, { format: 'none' }));
    for (let i = 0; i < 30; i++) logs[i % 3].info(i);`;
  const { stdout, stderr } = await startProgram(code, { LANNER_ENDPOINT: url }).ended;
  expect(stdout).toEqual(numbered(0, 30));
  expect(stderr).toHaveLength(1);
});

test("console: 'always' prints what is also delivered", async () => {
  const collector = await startCollector();
  const { stdout } = await startLogging(collector, logRange(0, 3) + FLUSH, { console: 'always' }).ended;
  expect([stdout, collector.bodies()]).toEqual([numbered(0, 3), numbered(0, 3)]);
});

test("console: 'never' prints no record, and says how many were lost", async () => {
  const code = `${logRange(0, 3)} report(await log.flush(50));`;
  const { stdout, stderr, reports } = await startLogging(await stoppedCollector(), code, { console: 'never' })
    .ended;
  expect([stdout, reports]).toEqual([[], [false]]);
  expect(stderr).toEqual([expect.stringMatching(/not delivered .*: 3$/)]);
});

test('shutdown runs once, gives up the queue, and counts later calls as dropped', async () => {
  const code = `log.info('a'); const first = log.shutdown(60_000); log.info('b');
    report([first === log.shutdown(), await first, log.stats()]);`;
  const { stdout, reports } = await startLogging(await stoppedCollector(), code).ended;
  expect(stdout).toEqual(['a']);
  expect(reports).toMatchObject([[true, true, { recordsUnsent: 1, recordsDropped: 1, queueSize: 0 }]]);
});

test("overflow: 'drop' loses the oldest, having printed them, and warns once", async () => {
  const collector = await stoppedCollector();
  // A flush alone would not do: it is content with records that are printed.
  const drain = 'while (log.stats().queueSize > 0) await log.flush(20);';
  const code = `${logRange(0, 1000)} ${FLUSH} await told(); ${drain} ${FLUSH}`;
  const program = startLogging(collector, code, { queueSize: 10 });
  await expect.poll(program.reports).toHaveLength(1);
  await collector.start();
  program.tell();
  const { stdout, stderr, reports } = await program.ended;
  const kept = collector.records.length;

  expect(stdout).toEqual(numbered(0, 1000));
  expect(kept).toBeGreaterThan(0);
  expect(kept).toBeLessThanOrEqual(10);
  expect(collector.bodies()).toEqual(numbered(1000 - kept, 1000));
  expect(reports[1][1]).toMatchObject({ recordsDropped: 1000 - kept, recordsDelivered: kept, queueSize: 0 });
  expect(stderr.filter((line) => line.includes('is full'))).toHaveLength(1);
});

test("overflow: 'block' loses nothing, also when the ring wraps many times", async () => {
  const collector = await startCollector();
  const code = `for (let i = 0; i < 3000; i++) log.info(i, { pad: 'x'.repeat(i * 7) }); ${FLUSH}`;
  const { reports } = await startLogging(collector, code, { queueSize: 100, overflow: 'block' }).ended;
  expect(reports).toMatchObject([[true, { recordsDelivered: 3000, recordsDropped: 0 }]]);
  const lengths = collector.records.map(({ body, attributes }) => [Number(body), attributes.pad.length]);
  expect(lengths.sort(([a], [b]) => a - b)).toEqual(numbered(0, 3000).map((i) => [Number(i), i * 7]));
});

test("overflow: 'raise' throws while the queue is full", async () => {
  const code = `try { ${logRange(0, 9)} } catch ({ code }) { report([code, log.stats()]); }`;
  const { reports } = await startLogging(await stoppedCollector(), code, { queueSize: 3, overflow: 'raise' })
    .ended;
  expect(reports).toMatchObject([
    ['LANNER_QUEUE_FULL', { recordsDropped: 1, queueSize: 3, queueFillPct: 100 }],
  ]);
});

test('large records fill the queue by their size', async () => {
  const code = `const text = 'x'.repeat(2 ** 20); for (let i = 0; i < 100; i++) log.info(text);
    while (log.stats().queueSize > 64) await log.flush(20);
    report(log.stats().recordsDropped >= 36);`;
  expect((await startLogging(await stoppedCollector(), code, { console: 'never' }).ended).reports).toEqual([
    true,
  ]);
});
