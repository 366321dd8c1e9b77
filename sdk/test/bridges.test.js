import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import pino from 'pino';
import { expect, test } from 'vitest';
import winston from 'winston';
import { startCollector, stoppedCollector } from './fixtures/collector.js';
import { exceptionOf, jsonLogger } from './fixtures/json-logger.js';
import { ESM_URL, scratchFolder, startFile, startLogging } from './fixtures/program.js';

const HERE = { 'code.file.path': fileURLToPath(import.meta.url), 'code.line.number': expect.any(Number) };

test('pino keeps its levels, bindings and stacks', () => {
  const { log, records } = jsonLogger();
  const logger = pino(log.pinoDestination());
  const error = new TypeError('boom');
  logger.level = 'trace';
  const levels = ['trace', 'debug', 'info', 'warn', 'error', 'fatal'];
  for (const level of levels) logger[level]('%s!', level);
  logger.child({ order: 7 }).error(error);
  expect(records()).toEqual([
    ...levels.map((level) => [level, `${level}!`, {}]),
    ['error', 'boom', { order: 7, ...exceptionOf(error) }],
  ]);
});

test("pino's own keys, levels and redaction apply, and the caller is added on request", () => {
  const { log, records } = jsonLogger();
  const options = {
    messageKey: 'text',
    redact: ['pin'],
    customLevels: { audit: 45 },
    formatters: { level: (level) => ({ level }) },
  };
  pino(options, log.pinoDestination({ caller: true })).audit({ pin: 1 }, 'a');
  log.pinoDestination().write('no JSON\n');
  expect(records()).toMatchObject([
    ['warn', 'a', { pin: '[Redacted]', ...HERE }],
    ['info', 'no JSON', {}],
  ]);
});

test('winston keeps its levels, fields and stacks', () => {
  const { log, records } = jsonLogger();
  const logger = winston.createLogger({ level: 'http', transports: [log.winstonTransport()] });
  const [alone, second] = [new TypeError('alone'), new RangeError('second')];
  logger.debug('below');
  logger.http('a', { status: 200 });
  logger.child({ order: 7 }).warn('b');
  logger.error(alone);
  logger.error('c', second);
  expect(records()).toEqual([
    ['debug', 'a', { status: 200 }],
    ['warn', 'b', { order: 7 }],
    ['error', 'alone', exceptionOf(alone)],
    ['error', 'c second', exceptionOf(second)],
  ]);
});

test("winston's formats and syslog levels apply, and the caller is added on request", () => {
  const { log, records } = jsonLogger();
  const { combine, errors, colorize } = winston.format;
  const logger = winston.createLogger({
    levels: winston.config.syslog.levels,
    format: combine(errors({ stack: true }), colorize()),
    transports: [log.winstonTransport({ caller: true, level: 'error' })],
  });
  const error = new Error('boom');
  logger.warning('below');
  logger.crit(error);
  expect(records()).toMatchObject([['fatal', 'boom', { 'exception.stacktrace': error.stack, ...HERE }]]);
});

test('a captured console prints as before, and is exported until it is released', async () => {
  const collector = await startCollector();
  const code = `const release = log.captureConsole({ caller: true }); function work() { console.log('%s has %d%%', 'ann', 5, { id: 1 }); }
    work(); console.error('failed: %s', new RangeError('boom')); console.trace('here'); console.count('n');
    release(); console.log('after');`;
  const { stdout, stderr } = await startLogging(collector, code, { console: 'always' }).ended;
  expect(stdout).toEqual(['ann has 5% { id: 1 }', 'n: 1', 'after']);
  expect(stderr).toContain('Trace: here');
  const place = {
    'code.file.path': expect.stringMatching(/lanner sdk .*program\.mjs$/),
    'code.line.number': 6n,
  };
  expect(collector.records).toMatchObject([
    { body: 'ann has 5%', attributes: { id: 1n, 'code.function.name': 'work', ...place } },
    {
      body: 'failed: boom',
      severity: [17, 'ERROR'],
      attributes: { 'exception.stacktrace': expect.stringMatching(/^RangeError: boom\n +at /) },
    },
    { body: 'here', attributes: { 'exception.stacktrace': expect.stringMatching(/^ +at .*program\.mjs/) } },
    { body: 'n: 1', attributes: { 'code.line.number': 7n } },
  ]);
});

test('without echo the logger prints, and a writer that prints does not loop', async () => {
  const code = `const echoing = new Logger('b', { mode: 'ut', writers: [{ write: ({ body }) => console.info(body) }] });
    const release = echoing.captureConsole({ echo: false }); console.log('once'); release();
    log.captureConsole({ echo: false }); console.warn('a');`;
  const { stdout } = await startLogging(await stoppedCollector(), code, { format: 'prefix' }).ended;
  expect(stdout).toEqual(['once', 'WARN a']);
});

test('caller names the line of a call, also from a subclass, a child and a bundle', async () => {
  const folder = scratchFolder();
  const source = `import { Logger } from ${JSON.stringify(fileURLToPath(ESM_URL))};
    class Own extends Logger {}
    const log = new Own('app', { mode: 'ut', format: 'json', caller: true });
    function work() { log.warning('a'); log.child({}).check(true, 'b'); }
    work(); for (const line of log.utLines) console.log(JSON.stringify(JSON.parse(line).attributes));`;
  const [file, outfile] = [join(folder, 'plain.mjs'), join(folder, 'bundle.mjs')];
  writeFileSync(file, source);
  await build({ entryPoints: [file], outfile, bundle: true, platform: 'node', format: 'esm' });
  const run = async (path) => (await startFile(path).ended).stdout.map((line) => JSON.parse(line));
  const plain = { 'code.function.name': 'work', 'code.line.number': 4 };
  expect(await run(file)).toMatchObject([plain, plain]);
  expect(await run(outfile)).toMatchObject(Array(2).fill({ 'code.function.name': 'work' }));
});
