// A process that is frozen between invocations, as a serverless platform does it.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { startCollector, stoppedCollector } from './fixtures/collector.js';
import { startLogging } from './fixtures/program.js';

/** Each invocation logs its number, flushes and is frozen at once. */
function startHandler(collector) {
  const program = startLogging(
    collector,
    `for (let invocation = 0; ; invocation++) {
      log.info(invocation);
      report(await log.flush(60_000));
      process.kill(process.pid, 'SIGSTOP');
    }`,
  );
  const isStopped = () => /^State:\s+T/m.test(readFileSync(`/proc/${program.child.pid}/status`, 'utf8'));
  return {
    ...program,
    frozenAfter: (count) => expect.poll(() => program.reports().length === count && isStopped()).toBe(true),
    thaw: () => program.child.kill('SIGCONT'),
  };
}

const onLinux = test.runIf(process.platform === 'linux');

onLinux(
  'a flush delivers before the freeze, also when the connection was closed during the last one',
  async () => {
    const collector = await startCollector();
    const handler = startHandler(collector);
    await handler.frozenAfter(1);
    expect(collector.bodies()).toEqual(['0']);
    await collector.stop();
    await collector.start();
    handler.thaw();
    await handler.frozenAfter(2);
    expect([collector.bodies(), handler.reports(), handler.stdout()]).toEqual([['0', '1'], [true, true], []]);
  },
);

onLinux('a flush prints in an outage, and that of the next invocation delivers', async () => {
  const collector = await stoppedCollector();
  const handler = startHandler(collector);
  await handler.frozenAfter(1);
  await expect.poll(handler.stdout).toEqual(['0']);
  await collector.start();
  handler.thaw();
  await handler.frozenAfter(2);
  expect([collector.bodies(), handler.reports()]).toEqual([
    ['0', '1'],
    [true, true],
  ]);
});
