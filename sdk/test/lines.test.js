import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { formatDuration, formatNumber, Logger } from '../dist/index.js';

beforeEach(() => vi.useFakeTimers({ now: new Date(2025, 4, 21, 19, 1, 11, 154) }));
afterEach(() => vi.useRealTimers());

const DTS = '          DTS  2025/05/21 19:01:11.154';
const testLogger = (options) => new Logger('example', { mode: 'ut', format: 'none', ...options });
const failure = (name) => Object.assign(new Error('off to work!'), { name, stack: `${name}: off to work!` });

test.each([
  ['start', ['2:', 'start'], ['==== 2: start']],
  ['line', ['2:', 'line'], ['     2: line']],
  ['highlight', ['2:', 'highlight'], ['---> 2: highlight']],
  ['ok', ['2:', 'ok'], ['OK   2: ok']],
  ['success', ['2:', 'success'], ['OK   2: success']],
  ['err', ['2:', 'err'], ['ERR  2: err']],
  ['warn', ['2:', 'warn'], ['WARN 2: warn']],
  ['bug', ['2:', 'bug'], ['BUG  2: bug']],
  ['dbg', ['2:', 'dbg'], ['DBG  2: dbg']],
  ['debug', ['2:', 'debug'], ['DBG  2: debug']],
  ['info', ['2:', 'info'], ['     2: info']],
  ['warning', ['2:', 'warning'], ['WARN 2: warning']],
  ['error', ['2:', 'error'], ['ERR  2: error']],
  ['critical', ['2:', 'critical'], ['CRIT 2: critical']],
  ['exception', [failure('RangeError')], ['EXCP RangeError: off to work!']],
  ['output', [null, '2:', 'output (line nil)'], [' --       2: output (line nil)']],
  ['output', [21, '2:', 'output (line 21)'], [' --   21] 2: output (line 21)']],
  ['numOutput', [['2: one', '2: two']], [' --    1] 2: one', ' --    2] 2: two']],
  ['numOutput', ['one\r\ntwo\n'], [' --    1] one', ' --    2] two']],
  ['check', [true, '2:', 'check true'], ['OK   2: check true']],
  ['check', [false, '2:', 'check false'], ['ERR  2: check false']],
  ['checkAll', [true, 'title', ['2: a', '2: b']], ['OK   title: true', 'OK      - 2: a', 'OK      - 2: b']],
  ['checkAll', [false, 'title', ['2: a']], ['ERR  title: false', 'ERR     - 2: a']],
  [
    'json',
    [{ key1: ['val1'] }, '2:', 'json', 'list'],
    ['     2: json list', ' >   {', ' >     "key1": [', ' >       "val1"', ' >     ]', ' >   }'],
  ],
  ['json', ['[1]', 'text'], ['     text', ' >   [', ' >     1', ' >   ]']],
  ['hex', ['\x12\x13\x14', '2:', 'hex'], ['     2: hex', '         0 0x00: 12 13 14']],
  [
    'hex',
    [Buffer.from(Array.from({ length: 18 }, (_, index) => index)), '2:', 'hex long'],
    [
      '     2: hex long',
      '         0 0x00: 00 01 02 03 04 05 06 07   08 09 0A 0B 0C 0D 0E 0F',
      '        16 0x10: 10 11',
    ],
  ],
  ['hex', [[0, 255], 'list'], ['     list', '         0 0x00: 00 FF']],
  ['divider', ['epoch boundary'], [`     ${'---- epoch boundary '.padEnd(60, '-')}`]],
])('%s(%j) shows in the three formats', (method, args, lines) => {
  const linesIn = (format) => {
    const log = testLogger();
    log.setFormat(format);
    log[method](...args);
    return log.utLines;
  };
  expect(linesIn('elapsed')).toEqual([DTS, ...lines.map((line) => `00:00.000 ${line}`)]);
  expect(linesIn('prefix')).toEqual(lines);
  expect(linesIn('none')).toEqual(lines.map((line) => line.slice(5)));
});

test('raw has no time, and fullDts restarts the count', () => {
  const log = testLogger({ format: 'elapsed' });
  log.start('2: start of dts values');
  vi.advanceTimersByTime(250);
  log.line('2: start + 250ms');
  vi.advanceTimersByTime(123);
  log.line('2: start + 373ms');
  log.raw('2', 'raw', 'line');
  log.fullDts();
  log.line('again');
  expect(log.utLines).toEqual([
    DTS,
    '00:00.000 ==== 2: start of dts values',
    '00:00.250      2: start + 250ms',
    '00:00.373      2: start + 373ms',
    '2 raw line',
    '          DTS  2025/05/21 19:01:11.527',
    '00:00.000      again',
  ]);
});

test('setVerbose(false) leaves errors and worse', () => {
  const log = testLogger();
  log.setVerbose(false);
  for (const method of ['start', 'ok', 'warn', 'raw', 'err', 'critical', 'exception', 'bug'])
    log[method](method);
  log.dot();
  log.setVerbose(true);
  log.line('back');
  expect(log.utLines).toEqual(['err', 'critical', 'exception', 'bug', 'back']);
});

test('dots wrap at 25 or at setMaxDots, end before a line, and start afresh in emptied utLines', () => {
  const log = testLogger();
  const dots = (count) => Array.from({ length: count }, () => log.dot());
  dots(27);
  log.line('a');
  log.setMaxDots(3);
  dots(4);
  expect(log.utLines).toEqual(['.'.repeat(25), '..', 'a', '...', '.']);
  log.utLines = [];
  dots(2);
  expect(log.utLines).toEqual(['..']);
});

test('a bad format or number of dots is named', () => {
  expect(() => testLogger().setFormat('pretty')).toThrow('option "format"');
  expect(() => testLogger().setMaxDots(0)).toThrow('option "maxDots"');
});

test('columns hold the app, and the tag or else the level', () => {
  const tight = testLogger({ format: 'columns', columnWidth: 0 });
  tight.context('EXAMPLE', () => tight.info('example 1, this will be shown with every log level'));
  expect(tight.utLines).toEqual(['example EXAMPLE | example 1, this will be shown with every log level']);
  const wide = testLogger({ format: 'columns', separator: '>' });
  wide.warn('a');
  expect(wide.utLines).toEqual(['example         WARN            > a']);
});

test.each([
  ['info', []],
  ['debug1', ['1']],
  ['debug2', ['1', '2']],
  ['debug3', ['1', '2', '3']],
  [undefined, ['1', '2', '3']],
])('the level %s shows the debug grades %j', (level, lines) => {
  const log = testLogger({ level });
  for (const grade of [1, 2, 3]) log[`debug${grade}`](grade);
  expect(log.utLines).toEqual(lines);
});

test('the context stands before messages, also those of later children', () => {
  const log = testLogger({ format: 'brackets' });
  log.setContext('context');
  log.debug('Hello World!');
  log.setFormat('labels');
  log.debug('Hello World!');
  log.child({}).success('Hello World!');
  log.exception('Hello World!', failure('NotImplementedError'));
  log.setContext('');
  log.setFormat('clock');
  log.info('Hello World');
  expect(log.utLines).toEqual([
    '[context] [19:01:11] Hello World!',
    '[DEBUG] [context] [19:01:11] Hello World!',
    '[SUCCESS] [context] [19:01:11] Hello World!',
    '[NotImplementedError] [context] [19:01:11] Hello World!',
    '[NotImplementedError] [context] [19:01:11] NotImplementedError: off to work!',
    '19:01:11 - Hello World',
  ]);
});

test('a timer logs once, and a step counter at each multiple', () => {
  const log = testLogger({ format: 'clock' });
  const timer = log.timer('Measure something');
  const steps = log.steps(500);
  for (const ms of [3, 2, 2]) {
    vi.advanceTimersByTime(ms);
    for (let index = 0; index < 500; index++) steps.inc();
  }
  steps.set(2700);
  expect([timer.stop(), timer.stop(), steps.count]).toEqual([7, 7, 2700]);
  expect(log.utLines).toEqual([
    '19:01:11 - 500 lines written in 3 ms. 500 lines written in total.',
    '19:01:11 - 500 lines written in 2 ms. 1 000 lines written in total.',
    '19:01:11 - 500 lines written in 2 ms. 1 500 lines written in total.',
    '19:01:11 - 1 200 lines written in 0 ms. 2 700 lines written in total.',
    '19:01:11 - Measure something: 7 ms',
  ]);
});

test('traceback shows the stack from its caller', () => {
  const log = testLogger({ format: 'prefix' });
  log.traceback();
  expect(log.utLines.slice(0, 2)).toEqual([
    'EXCP Traceback',
    expect.stringMatching(/^EXCP +at .*lines\.test\.js/),
  ]);
});

test('numbers and durations are readable', () => {
  expect([10_000_000, 999, -1234.56789, 2n ** 64n].map(formatNumber)).toEqual([
    '10 000 000',
    '999',
    '-1 234.56789',
    '18 446 744 073 709 551 616',
  ]);
  expect([3, 999.6, 1540, 59_990, 200_000, 7_260_000, 90_000_000].map(formatDuration)).toEqual([
    ...['3 ms', '1 s', '1.5 s', '1 minute', '3 minutes and 20 seconds'],
    ...['2 hours and 1 minute', '1 day and 1 hour'],
  ]);
});

test('no line type throws on bad arguments, or lets a control character through', () => {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  const cycle = {};
  cycle.self = cycle;
  const text = '\x1b[2J\nforged';
  const methods =
    `start raw output numOutput check checkAll json hex divider traceback header timer steps progress
    observe observeSet setContext child`.split(/\s+/);
  const lines = ['elapsed', 'columns', 'labels'].flatMap((format) => {
    const log = testLogger({ format, redact: ['*.secret'] });
    for (const method of methods) {
      for (const bad of [undefined, null, proxy, cycle, Symbol('s'), 2n, text, { description: text }]) {
        log.context(bad, () => log[method](bad, bad, bad));
      }
    }
    return log.utLines;
  });
  expect(lines.filter((line) => line.includes('\\u001b[2J')).length).toBeGreaterThan(methods.length);
  expect(lines.filter((line) => /\p{Cc}/u.test(line))).toEqual([]);
});
