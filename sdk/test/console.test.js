import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startCollector, stoppedCollector } from './fixtures/collector.js';
import { ESM_URL, scratchFolder, startLogging } from './fixtures/program.js';

const NO_SAY = { NO_COLOR: '', FORCE_COLOR: '' };
const hasScript = spawnSync('script', ['--version']).stdout?.includes('util-linux');

test('a change of format or verbosity keeps its place among records that are printed later', async () => {
  const code = `log.ok('a'); log.setFormat('prefix'); log.ok('b'); log.setVerbose(false); log.ok('c'); log.err('d');
    log.setVerbose(true); log.setMaxDots(2); log.dot(); log.dot(); log.dot();
    report([await log.flush(60_000), log.stats().recordsPrinted]);`;
  const { stdout, reports } = await startLogging(await stoppedCollector(), code).ended;
  expect([stdout, reports]).toEqual([['a', 'OK   b', 'ERR  d', '..', '.'], [[true, 6]]]);
});

test('the chosen levels go to standard error', async () => {
  const code = `log.info('a'); log.warn('b'); log.bug('c'); log.fatal('d');`;
  const options = { console: 'always', stderr: ['warning', 'error'] };
  const { stdout, stderr } = await startLogging(await startCollector(), code, options).ended;
  expect({ stdout, stderr }).toEqual({ stdout: ['a', 'd'], stderr: ['b', 'c'] });
});

test.each([
  [{}, {}, 'a'],
  [{}, { FORCE_COLOR: '1' }, '\x1b[31ma\x1b[0m'],
  [{ color: true }, {}, '\x1b[31ma\x1b[0m'],
  [{ color: false }, { FORCE_COLOR: '1' }, 'a'],
])('in a pipe, %j with %j prints %j', async (options, env, line) => {
  const all = { console: 'always', ...options };
  const { stdout } = await startLogging(await startCollector(), `log.err('a')`, all, { ...NO_SAY, ...env })
    .ended;
  expect(stdout).toEqual([line]);
});

test('a pipe gets only the first and last state of a bar', async () => {
  const code = `const bar = log.progress(2); bar.inc(); await log.flush(60_000); bar.inc();`;
  const { stdout } = await startLogging(await startCollector(), code, { console: 'always' }).ended;
  expect(stdout).toEqual(['0.0% [>        ]', '100.0% [=========]']);
});

test.runIf(hasScript).each([
  ['', '\x1b[32ma\x1b[0m'],
  ['1', 'a'],
])('a terminal redraws bars and values in place, and with NO_COLOR=%s shows %j', async (NO_COLOR, ok) => {
  const cwd = scratchFolder();
  const { url } = await stoppedCollector();
  writeFileSync(
    join(cwd, 'program.mjs'),
    `import { Logger } from ${JSON.stringify(ESM_URL)};
    const log = new Logger('app', { endpoint: '${url}', format: 'none' });
    const bar = log.progress(2); await log.flush(60_000); bar.inc(); await log.flush(60_000); bar.clear();
    log.ok('a');
    const set = log.observeSet({ x: 0, y: 0 }); set.print(); set.set({ x: 10, y: 20 });`,
  );
  const env = { ...process.env, ...NO_SAY, NO_COLOR, TERM: 'xterm', NODE: process.execPath };
  const args = ['-qec', '"$NODE" program.mjs 2>/dev/null', '/dev/null'];
  const { stdout } = spawnSync('script', args, { cwd, env, encoding: 'utf8', timeout: 60_000 });
  const drawn = (text) => `\x1b[?7l${text}\x1b[?7h`;
  expect(stdout.split('\r\x1b[K')).toEqual([
    drawn('0.0% [>        ]'),
    drawn('50.0% [====>    ]'),
    `${ok}\r\n${drawn('0, 0')}`,
    `${drawn('10, 20')}\r\n`,
  ]);
});
