import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startCollector } from './fixtures/collector.js';
import { startOtelApp } from './fixtures/otel-app.js';
import { scratchFolder, startProgram } from './fixtures/program.js';

// Node shows a program each thread that starts, the SDK's included. A message that it cannot read ends it.
test.each([
  ['fails', 'postMessage(null)'],
  ['is terminated', 'terminate()'],
])('after the export thread %s, records are printed and the program ends as usual', async (_, ending) => {
  const collector = await startCollector();
  const { status, stdout, stderr, reports } = await startOtelApp(`
    const started = new Promise((resolve) => process.once('worker', resolve));
    const options = { endpoint: ${JSON.stringify(collector.url)}, format: 'none' };
    const log = new Logger('app', options);
    const provider = new LoggerProvider({ processors: [new LannerLogRecordProcessor(options)] });
    log.info('before');
    await log.flush(60_000);
    const thread = await started;
    thread.ref();
    thread.${ending};
    await new Promise((resolve) => thread.once('exit', resolve));
    log.info('after');
    provider.getLogger('lib').emit({ eventName: 'through the processor' });
    await provider.shutdown();
    report(log.stats());`).ended;
  expect([status, collector.bodies(), stdout]).toEqual([0, ['before'], ['after', 'through the processor']]);
  expect(stderr).toContain('lanner: the export thread has ended; printing records here instead');
  expect(reports).toMatchObject([{ recordsLogged: 2, recordsDelivered: 1, recordsPrinted: 1, queueSize: 0 }]);
});

test('after the export thread has ended, the file goes on where it was', async () => {
  const [{ url: endpoint }, path] = [await startCollector(), join(scratchFolder(), 'app.log')];
  const options = { endpoint, path, append: false, format: 'none', console: 'never' };
  const { status, stdout } = await startProgram(`
    const started = new Promise((resolve) => process.once('worker', resolve));
    const log = new Logger('app', ${JSON.stringify(options)});
    log.info('before');
    await log.flush(60_000);
    await (await started).terminate();
    log.info('after');`).ended;
  expect([status, stdout, readFileSync(path, 'utf8')]).toEqual([0, [], 'before\nafter\n']);
});
