import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Logger } from '../dist/index.js';
import { startCollector, stoppedCollector } from './fixtures/collector.js';
import { scratchFolder, startLogging } from './fixtures/program.js';

const linesIn = (path) => (existsSync(path) ? readFileSync(path, 'utf8').split('\n').slice(0, -1) : []);
const newPath = () => join(scratchFolder(), 'app.log');

/** A path that cannot be written, because a file stands where its folder should. */
function blockedPath() {
  const folder = join(scratchFolder(), 'logs');
  writeFileSync(folder, '');
  return join(folder, 'app.log');
}

test.each([
  ['appended by the worker', {}, {}, ['old']],
  ['emptied first', { append: false }, {}, []],
  ['appended with export off', {}, { OTEL_SDK_DISABLED: 'true' }, ['old']],
])('a file is %s, in order and without colour, up to process.exit', async (_, options, env, start) => {
  const [collector, path] = [await startCollector(), newPath()];
  writeFileSync(path, 'old\n');
  const code = `log.ok('a\\x1b'); new Logger('b', { endpoint: '${collector.url}', format: 'none', path: log.path }).info('b');
    log.setFormat('prefix'); log.fileOnly.err('c'); log.dot(); log.dot(); process.exit(0);`;
  const all = { path, color: true, flushEvery: 100, ...options };
  const { stdout } = await startLogging(collector, code, all, env).ended;
  expect(linesIn(path)).toEqual([...start, 'a\\u001b', 'b', 'ERR  c', '..']);
  expect(stdout.join()).not.toContain('ERR');
});

test.each([{}, { OTEL_SDK_DISABLED: 'true' }])(
  'clear() empties the file at its place among the records, with %j',
  async (env) => {
    const [collector, path] = [await startCollector(), newPath()];
    writeFileSync(path, 'old\n');
    const code = `log.info('written'); await log.flush(60_000); log.info('held'); log.dot(); log.clear(); log.info('kept');`;
    await startLogging(collector, code, { path, flushEvery: 100 }, env).ended;
    expect(linesIn(path)).toEqual(['kept']);
    expect(collector.bodies()).toEqual(env.OTEL_SDK_DISABLED ? [] : ['written', 'held', '.', 'kept']);
  },
);

test('a dated file gets its folder, and the header names it', async () => {
  const folder = join(scratchFolder(), 'log');
  const code = `log.header(); log.info('Hello World'); report(log.path);`;
  const options = { path: join(folder, 'example.log'), dated: true, format: 'clock', console: 'always' };
  const { stdout, reports } = await startLogging(await startCollector(), code, options).ended;
  expect(readdirSync(folder)).toEqual([
    expect.stringMatching(/^example_\d{4}-\d\d-\d\d_\d\d\.\d\d\.\d\d\.log$/),
  ]);
  expect(stdout).toEqual([
    `Log file initialised (${reports[0]})`,
    `CWD: ${process.cwd()}`,
    `Node path: ${process.execPath}`,
    `Node version: ${process.version}`,
    expect.stringMatching(/^Lanner SDK version: \d/),
    '',
    expect.stringMatching(/^\d\d:\d\d:\d\d - Hello World$/),
  ]);
  expect(linesIn(reports[0])).toEqual(stdout);
});

test('a header displays the chosen parts, and the file has all', async () => {
  const path = newPath();
  const code = `log.header({ description: 'Job', date: true, system: true, process: false, display: ['description'] });`;
  const { stdout } = await startLogging(await stoppedCollector(), code, { path }).ended;
  expect(stdout).toEqual(['Job', '']);
  expect(linesIn(path).map((line) => line.split(':')[0])).toEqual(['Job', '', 'Date', 'System', 'Host', '']);
});

test('a file is written by count and at a flush, while the console is live', async () => {
  const path = newPath();
  const code = `log.info(1); log.info(2); await told(); log.info(3); await told();
    log.info(4); report(await log.flush(60_000)); await told();`;
  const options = { path, flushEvery: 3, flushDelayMs: 3_600_000, console: 'always' };
  const program = startLogging(await startCollector(), code, options);
  await expect.poll(program.stdout).toEqual(['1', '2']);
  expect(linesIn(path)).toEqual([]);
  program.tell();
  await expect.poll(() => linesIn(path)).toEqual(['1', '2', '3']);
  program.tell();
  await expect.poll(program.reports).toEqual([true]);
  expect(linesIn(path)).toEqual(['1', '2', '3', '4']);
});

test('a file is written after the delay, though the main thread is blocked', async () => {
  const path = newPath();
  const code = `log.info('a'); Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100_000);`;
  startLogging(await startCollector(), code, { path, flushEvery: 100, flushDelayMs: 20 });
  await expect.poll(() => linesIn(path)).toEqual(['a']);
});

test('with no console and no collector, the file is enough for a flush', async () => {
  const path = newPath();
  const code = `log.info('a'); report(await log.flush(60_000));`;
  const ended = await startLogging(await stoppedCollector(), code, { path, console: 'never' }).ended;
  expect([ended, linesIn(path)]).toEqual([{ status: 0, stdout: [], stderr: [], reports: [true] }, ['a']]);
});

test('records are kept while a file cannot be written, and written once it can', async () => {
  const path = blockedPath();
  const code = `log.info('a'); report(await log.flush(60_000));
    (await import('node:fs')).rmSync(${JSON.stringify(join(path, '..'))});
    log.info('b'); report(await log.flush(60_000));`;
  const { stdout, stderr, reports } = await startLogging(await startCollector(), code, { path }).ended;
  expect([linesIn(path), stdout, reports]).toEqual([['a', 'b'], [], [false, true]]);
  expect(stderr).toEqual([expect.stringContaining(`cannot write to ${path}`)]);
});

test.each([
  ['takes', startCollector],
  ['does not take', stoppedCollector],
])(
  'a hopeless file gives way to the console, once a record, while the collector %s them',
  async (_, start) => {
    const code = `log.info('a'); for (let i = 0; i < 12; i++) await log.flush(60_000); log.info('b');`;
    const { stdout, stderr } = await startLogging(await start(), code, { path: blockedPath() }).ended;
    expect(stdout).toEqual(['a', 'b']);
    expect(stderr.filter((line) => line.includes('giving up'))).toHaveLength(1);
  },
);

test('the test modes write no file', () => {
  const path = newPath();
  for (const mode of ['ut', 'mock', 'null']) new Logger('app', { mode, path }).error('a');
  expect(existsSync(path)).toBe(false);
});

test('a writer gets each record with its text, and is flushed and closed', async () => {
  const calls = [];
  const writer = {
    write: (record, text) => calls.push([record, text]),
    flush: async () => calls.push('flush'),
    close: () => calls.push('close'),
  };
  const log = new Logger('app', { mode: 'ut', format: 'prefix', writers: [writer] });
  log.context('t', () => log.child({ id: 1 }).ok('a'));
  expect(await log.shutdown()).toBe(true);
  log.info('late');
  const record = { service: 'app', level: 'info', kind: 'ok', tag: 't', body: 'a', attributes: { id: 1 } };
  expect(calls).toMatchObject([[record, 'OK   [t] a id=1\n'], 'flush', 'close']);
});

test('a writer that throws, rejects, logs or hangs harms nothing', async () => {
  const collector = await startCollector();
  const code = `const writers = [
      { write() { throw new Error('one'); } },
      { write: () => Promise.reject(new Error('two')) },
      { write: ({ body }) => body === 'a' && own.info('echo'), flush: () => new Promise(() => {}) },
    ];
    const own = new Logger('own', { endpoint: '${collector.url}', writers });
    own.info('a'); own.info('b'); report(await own.flush(20));`;
  const { status, stderr, reports } = await startLogging(collector, code).ended;
  expect([status, reports, collector.bodies()]).toEqual([0, [false], ['a', 'echo', 'b']]);
  expect(stderr).toEqual(['lanner: a writer failed: one', 'lanner: a writer failed: two']);
});
