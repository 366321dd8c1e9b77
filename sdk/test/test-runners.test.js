// @module-tag slow
// The SDK inside the real Jest, Vitest and node:test.
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { HANG, startCollector } from './fixtures/collector.js';
import { scratchFolder, startFile } from './fixtures/program.js';

const SDK = fileURLToPath(new URL('..', import.meta.url));
const MODULES = join(SDK, '../node_modules');

/** What a test file starts with: `test`, `expect`, `mocks` for the timers, and `load` for a module. */
const JEST = 'const mocks = jest; const load = async (name) => require(name);';
const JEST_ESM = "import { jest as mocks } from '@jest/globals'; const load = (name) => import(name);";
const VITEST = "import { expect, test, vi as mocks } from 'vitest'; const load = (name) => import(name);";
const JSDOM = ['jest', 'vitest'].map((runner) => `/** @${runner}-environment jsdom */`).join('\n');

/** Runs test files in a project that has the SDK installed. `STORING` answers and `HANGING` never does. */
async function run(files, script, args, env) {
  const cwd = scratchFolder();
  for (const part of ['package.json', 'dist'])
    cpSync(join(SDK, part), join(cwd, 'node_modules/@lanner/sdk', part), { recursive: true });
  for (const name of ['@opentelemetry', 'vitest'])
    symlinkSync(join(MODULES, name), join(cwd, 'node_modules', name), 'junction');
  mkdirSync(join(cwd, 'cache'));
  const jest = { cacheDirectory: 'cache', transform: {}, testRegex: '\\.test\\.', testTimeout: 60_000 };
  for (const [name, text] of Object.entries({ 'package.json': JSON.stringify({ jest }), ...files }))
    writeFileSync(join(cwd, name), text);
  const [storing, hanging] = await Promise.all([startCollector(), startCollector(() => HANG)]);
  const variables = { LANNER_ENDPOINT: storing.url, HANGING: hanging.url, LANNER_FORMAT: 'none', ...env };
  const { status, stdout, stderr } = await startFile(script, variables, { args, cwd }).ended;
  const output = [...stdout, ...stderr].join('\n');
  expect(status, output).toBe(0);
  return { storing, output };
}

const runJest = (files, args, env) => run(files, join(MODULES, 'jest/bin/jest.js'), args, env);
const runVitest = (files, args) =>
  run(files, join(MODULES, 'vitest/vitest.mjs'), ['run', '--testTimeout=60000', ...args]);

/** Ends on a record for each collector, and on a value that is held back. */
function lastWords(name) {
  return `test('logs', async () => {
    const { Logger } = await load('@lanner/sdk');
    const log = new Logger('app');
    log.info('stored ${name}');
    const stuck = new Logger('app', { endpoint: process.env.HANGING });
    stuck.info('printed ${name}');
    stuck.observeSet({ held: 'nothing' }).variables.held.set('held ${name}');
  });`;
}

/** A slow machine may run out of time for delivery, and then prints. Either is right. */
function expectLastWords({ storing, output }, names) {
  for (const name of names) {
    expect([...storing.bodies(), output].join('\n')).toContain(`stored ${name}`);
    expect(output.split(`printed ${name}`)).toHaveLength(2);
    expect(output).toContain(`held ${name}`);
  }
}

test.each([
  ['in band', ['--runInBand', '--detectOpenHandles'], ''],
  ['with --forceExit', ['--runInBand', '--forceExit'], 'setInterval(() => {}, 1000);'],
  ['in child processes', ['--maxWorkers=2'], ''],
  [
    'in threads that it has to terminate',
    ['--maxWorkers=2', '--workerThreads'],
    'setInterval(() => {}, 1000);',
  ],
])('under Jest %s, the last records need no final call', async (_, args, leftOver) => {
  const files = {
    'node.test.js': `${JEST} ${leftOver} ${lastWords('node')}`,
    'jsdom.test.js': `${JSDOM} ${JEST} ${lastWords('jsdom')}`,
  };
  const ended = await runJest(files, args);
  expectLastWords(ended, ['node', 'jsdom']);
  expect(ended.output).not.toMatch(/open handle|Warning/);
});

test.each(['threads', 'forks', 'vmThreads'])(
  "in Vitest's pool %s, the last records need no final call",
  async (pool) => {
    const files = {
      'node.test.mjs': `${VITEST} ${lastWords('node')}`,
      'jsdom.test.mjs': `${JSDOM} ${VITEST} ${lastWords('jsdom')}`,
    };
    expectLastWords(await runVitest(files, [`--pool=${pool}`, '--maxWorkers=2']), ['node', 'jsdom']);
  },
);

test('under node:test, with its timers mocked, the last records need no final call', async () => {
  const code = `import { mock, test } from 'node:test';
    const load = (name) => import(name);
    mock.timers.enable();
    test('flushes', async () => {
      const log = new (await load('@lanner/sdk')).Logger('app');
      log.info('flushed');
      await log.flush(60_000);
    });
    ${lastWords('node')}`;
  const ended = await run({ 'node.test.mjs': code }, '--test', []);
  expectLastWords(ended, ['node']);
  expect(ended.storing.bodies()).toContain('flushed');
});

/** Each way of waiting must neither be ended by the test's clock, nor need it. */
function withFakeTimers(fake, isEarly) {
  return `test('waits', async () => {
    ${isEarly ? fake : ''}
    const { Logger } = await load('@lanner/sdk');
    ${isEarly ? '' : fake}
    const log = new Logger('app', { writers: [{ write() {}, flush: async () => {} }] });
    log.info('flushed');
    const flushed = log.flush(60_000);
    // Node itself queues a few for a new thread.
    mocks.runAllTicks();
    expect(mocks.getTimerCount()).toBe(0);
    mocks.runAllTimers();
    expect(await flushed).toBe(true);

    const never = () => new Promise(() => {});
    const provider = { getLogger: () => ({ emit() {} }), forceFlush: never };
    expect(await new Logger('app', { provider }).flush(1)).toBe(false);
    expect(await new Logger('app', { writers: [{ write() {}, flush: never }] }).flush(1)).toBe(false);
    expect(await log.shutdown(60_000)).toBe(true);
    mocks.useRealTimers();
  });`;
}

test('fake timers of Jest neither spin nor hold up a flush', async () => {
  const files = {
    'early.test.js': `${JEST} ${withFakeTimers('mocks.useFakeTimers();', true)}`,
    'late.test.js': `${JSDOM} ${JEST} ${withFakeTimers('mocks.useFakeTimers();', false)}`,
    'legacy.test.js': `${JEST} ${withFakeTimers('mocks.useFakeTimers({ legacyFakeTimers: true });', true)}`,
  };
  const { storing } = await runJest(files, ['--runInBand']);
  expect(storing.bodies()).toEqual(['flushed', 'flushed', 'flushed']);
});

test('fake timers of Vitest neither spin nor hold up a flush', async () => {
  const all = ['Timeout', 'Interval', 'Immediate'].flatMap((kind) => [`set${kind}`, `clear${kind}`]);
  const toFake = [...all, 'Date', 'performance', 'hrtime', 'nextTick', 'queueMicrotask'];
  const files = {
    'early.test.mjs': `${VITEST} ${withFakeTimers('mocks.useFakeTimers();', true)}`,
    'late.test.mjs': `${VITEST} ${withFakeTimers(`mocks.useFakeTimers(${JSON.stringify({ toFake })});`, false)}`,
  };
  const { storing } = await runVitest(files, ['--pool=threads']);
  expect(storing.bodies()).toEqual(['flushed', 'flushed']);
});

const USES_WHAT_JSDOM_LACKS = `test('works', async () => {
  const { Logger } = await load('@lanner/sdk');
  const { LannerLogRecordProcessor } = await load('@lanner/sdk/otel');
  const log = new Logger('app', { console: 'always', checkpointPath: 'saved' + Math.random() });
  log.info('grüß', { bytes: new Uint8Array([1, 2]), buffer: Buffer.from([3]) });
  log.hex('é', 'text');
  log.save('draft', { text: 'é' });
  expect(await log.load('draft')).toEqual({ text: 'é' });
  const processor = new LannerLogRecordProcessor();
  const [resource, instrumentationScope] = [{ attributes: {} }, { name: 'app' }];
  const time = { hrTime: [1, 0], hrTimeObserved: [1, 0] };
  processor.onEmit({ ...time, body: 'processed', attributes: {}, resource, instrumentationScope });
  await processor.forceFlush();
  expect(await log.flush(60_000)).toBe(true);
});`;

test.each([
  ['Jest', () => runJest({ 'a.test.js': `${JSDOM} ${JEST} ${USES_WHAT_JSDOM_LACKS}` }, [])],
  [
    'Jest with ES modules',
    () =>
      runJest({ 'a.test.mjs': `${JSDOM} ${JEST_ESM} ${USES_WHAT_JSDOM_LACKS}` }, [], {
        NODE_OPTIONS: '--experimental-vm-modules',
      }),
  ],
  ['Vitest', () => runVitest({ 'a.test.mjs': `${JSDOM} ${VITEST} ${USES_WHAT_JSDOM_LACKS}` }, [])],
])('in the jsdom of %s, text, bytes and checkpoints are stored', async (_, start) => {
  const { storing, output } = await start();
  const attributesOf = (body) => storing.records.find((record) => record.body === body)?.attributes;
  expect(attributesOf('grüß')).toEqual({ bytes: Uint8Array.of(1, 2), buffer: Uint8Array.of(3) });
  expect(attributesOf('text')).toMatchObject({ 'lanner.bytes': Uint8Array.of(0xc3, 0xa9) });
  expect(attributesOf('processed')).toEqual({});
  expect(output).toContain('0x00: C3 A9');
});

test("all of Jest's test files in a process share one export thread, whatever they mock", async () => {
  const code = `${JEST} jest.mock('node:fs').mock('node:worker_threads'); test('logs', async () => {
    const log = new (await load('@lanner/sdk')).Logger('app', { console: 'always' });
    log.info('line');
    await log.flush(60_000);
  });`;
  const files = Object.fromEntries(Array.from({ length: 12 }, (_, index) => [`${index}.test.js`, code]));
  files['count.cjs'] = "module.exports = () => process.on('worker', () => console.log('thread started'));";
  const { storing, output } = await runJest(files, ['--runInBand', '--globalSetup=./count.cjs']);
  expect([storing.records.length, output.split('thread started').length - 1]).toEqual([12, 1]);
  expect(output.match(/^line$/gm)).toHaveLength(12);
  expect(output).not.toContain('Warning');
});
