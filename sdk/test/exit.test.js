import { describe, expect, test } from 'vitest';
import { HANG, startCollector, stoppedCollector } from './fixtures/collector.js';
import { startLogging, startProgram } from './fixtures/program.js';

const STAY = 'setInterval(() => {}, 1000);';

/** A slow machine may run out of time for delivery, and then prints. Either is right. */
function seen(collector, stdout) {
  return [...new Set([...collector.bodies(), ...stdout])];
}

describe.each([
  ['up', startCollector],
  ['down', stoppedCollector],
])('with the collector %s, the last line survives', (_, start) => {
  test.each([
    ['the end of the script', '', 0],
    ['process.exit', 'process.exit(3)', 3],
    ['an uncaught exception', 'setTimeout(() => { throw new Error("boom"); })', 1],
    ['SIGINT', `${STAY} process.kill(process.pid, 'SIGINT')`, 'SIGINT'],
    ['SIGTERM as the last statement', "process.kill(process.pid, 'SIGTERM')", 'SIGTERM'],
  ])('%s', async (_, ending, expected) => {
    const collector = await start();
    const { status, stdout } = await startLogging(collector, `log.info('last'); ${ending}`).ended;
    expect([status, seen(collector, stdout)]).toEqual([expected, ['last']]);
  });
});

test('a collector that never answers does not hold up the exit', async () => {
  const collector = await startCollector(() => HANG);
  const env = { OTEL_EXPORTER_OTLP_TIMEOUT: '0' };
  const { status, stdout } = await startLogging(collector, "log.info('last')", {}, env).ended;
  expect([status, stdout]).toEqual([0, ['last']]);
});

test.each([
  [
    'earlier',
    "const log = new Logger('app', { format: 'none' }); process.on('exit', () => log.info('bye'));",
  ],
  ['in the handler', "process.on('exit', () => new Logger('app', { format: 'none' }).info('bye'));"],
])('an exit handler can log with a logger created %s', async (_, code) => {
  const collector = await startCollector();
  const { stdout } = await startProgram(code, { LANNER_ENDPOINT: collector.url }).ended;
  expect(seen(collector, stdout)).toEqual(['bye']);
});

test("the program's own handler decides what a signal does, and sees no other listener", async () => {
  const collector = await startCollector();
  const code = `${STAY}
    process.once('SIGTERM', () => setTimeout(() => { log.info('closed'); process.exit(7); }, 400));
    await log.flush(60_000);
    report(process.listenerCount('SIGTERM'));
    process.kill(process.pid, 'SIGTERM');`;
  const { status, stdout, reports } = await startLogging(collector, code).ended;
  expect([status, reports, seen(collector, stdout)]).toEqual([7, [1], ['closed']]);
});

test('a handler that removes itself and raises the signal again still ends the process', async () => {
  const collector = await startCollector();
  const code = `${STAY}
    process.on('SIGINT', function cleanUp() {
      log.info('cleaned');
      process.off('SIGINT', cleanUp);
      process.kill(process.pid, 'SIGINT');
    });
    process.kill(process.pid, 'SIGINT');`;
  const { status, stdout } = await startLogging(collector, code).ended;
  expect([status, seen(collector, stdout)]).toEqual(['SIGINT', ['cleaned']]);
});

test('records stream from an endless loop, and Ctrl-C still ends it', async () => {
  const collector = await startCollector();
  const program = startLogging(collector, "log.info('busy'); for (;;);");
  await expect.poll(collector.bodies).toEqual(['busy']);
  program.child.kill('SIGINT');
  expect(await program.ended).toMatchObject({ status: 'SIGINT', stderr: [] });
});

test.each([
  ['has gone', (stream) => stream.destroy()],
  ['has stopped reading', (stream) => stream.pause()],
])('export goes on when the reader of the console %s', async (_, obstruct) => {
  const collector = await startCollector();
  const code = `log.info('first'); await told();
    for (let i = 0; i < 2000; i++) log.info('x'.repeat(500));
    while (log.stats().queueSize > 0) await log.flush(50);`;
  const program = startLogging(collector, code, { console: 'always' });
  await expect.poll(program.stdout).toEqual(['first']);
  obstruct(program.child.stdout);
  program.tell();
  await expect.poll(() => program.child.exitCode).toBe(0);
  expect(collector.records).toHaveLength(2001);
});
