import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { startCollector } from './fixtures/collector.js';
import { ESM_URL, startProgram } from './fixtures/program.js';

const CJS_PATH = JSON.stringify(fileURLToPath(new URL('index.cjs', ESM_URL)));

async function run(code) {
  const collector = await startCollector();
  const ended = await startProgram(code, { LANNER_ENDPOINT: collector.url }).ended;
  expect(ended.status).toBe(0);
  return { ...ended, bodies: collector.bodies().sort() };
}

test('a hundred loggers, from both builds, cost one thread', async () => {
  const { bodies, reports } = await run(`
    import { createRequire } from 'node:module';
    process.on('worker', () => report('thread'));
    const builds = [Logger, createRequire(import.meta.url)(${CJS_PATH}).Logger];
    const logs = Array.from({ length: 100 }, (_, i) => new builds[i % 2]('app' + i, { console: 'never' }));
    for (const log of logs) log.info('a');
    await Promise.all(logs.map((log) => log.flush(60_000)));`);
  expect([bodies.length, reports]).toEqual([100, ['thread']]);
});

test("threads share the main thread's worker, so even a terminated one loses nothing", async () => {
  const { bodies, reports } = await run(`
    import { isMainThread, parentPort, Worker } from 'node:worker_threads';
    if (isMainThread) {
      const log = new Logger('main');
      const thread = new Worker(new URL(import.meta.url));
      await new Promise((resolve) => thread.once('message', resolve));
      await thread.terminate();
      log.info('main');
      await log.flush(60_000);
    } else {
      process.on('worker', () => report('second worker'));
      const log = new Logger('thread');
      log.info('flushed');
      report(await log.flush(60_000));
      log.info('last');
      parentPort.postMessage('logged');
      for (;;);
    }`);
  expect([bodies, reports]).toEqual([['flushed', 'last', 'main'], [true]]);
});

test('a thread can log though the main thread does not', async () => {
  const { bodies, stdout } = await run(`
    import { isMainThread, Worker } from 'node:worker_threads';
    if (isMainThread) new Worker(new URL(import.meta.url));
    else new Logger('thread', { format: 'none' }).info('a');`);
  expect([...bodies, ...stdout]).toContain('a');
});

test('cluster children log', async () => {
  const { bodies } = await run(`
    import cluster from 'node:cluster';
    if (cluster.isPrimary) {
      cluster.fork();
      cluster.fork();
    } else {
      const log = new Logger('child', { console: 'never' });
      log.info(cluster.worker.id);
      await log.flush(60_000);
      cluster.worker.disconnect();
    }`);
  expect(bodies).toEqual(['1', '2']);
});
