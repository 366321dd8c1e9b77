import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Logger } from '../dist/index.js';

beforeEach(() => vi.useFakeTimers({ now: new Date(2025, 4, 21, 19, 1, 11, 154) }));
afterEach(() => vi.useRealTimers());

test('elapsed counts from a DTS line that comes first and then hourly', () => {
  const log = new Logger('app', { mode: 'ut' });
  log.info('a');
  vi.advanceTimersByTime(61_250);
  log.warn('b', { n: 1 });
  vi.advanceTimersByTime(3_600_000);
  log.error('c');
  expect(log.utLines).toEqual([
    '          DTS  2025/05/21 19:01:11.154',
    '00:00.000      a',
    '01:01.250 WARN b n=1',
    '          DTS  2025/05/21 20:02:12.404',
    '00:00.000 ERR  c',
  ]);
});

test('each level has its prefix, and an exception a line for each line of its stack', () => {
  const log = new Logger('app', { mode: 'mock', format: 'prefix', level: 'trace' });
  for (const method of ['trace', 'debug', 'info', 'warning', 'error', 'critical']) log[method]('a');
  log.exception('failed', Object.assign(new Error('boom'), { stack: 'Error: boom\n    at main' }));
  expect(log.utLines).toEqual([
    ...['TRC  a', 'DBG  a', '     a', 'WARN a', 'ERR  a', 'CRIT a'],
    ...['EXCP failed', 'EXCP Error: boom', 'EXCP     at main'],
  ]);
});

test.each([
  ['alone', 'boom', 'Error: boom\n  a', [], {}, ['Error: boom', '  a']],
  ['with attributes', 'boom', 'Error [E]: boom\n  a', [{ id: 1 }], {}, ['Error [E]: boom id=1', '  a']],
  [
    'of two lines',
    'x\ny',
    'Error: x\ny\n  a\n  b',
    [],
    { maxLines: 1 },
    ['Error: x', 'y', '  a', '    ... 1 more'],
  ],
  ['with no message', '', 'Error\n  a', [], {}, ['Error', '  a']],
  [
    'from Firefox',
    'boom',
    'a@x\nb@x',
    [],
    { maxLines: 1 },
    ['boom exception.type=Error', 'a@x', '    ... 1 more'],
  ],
  [
    "with the call's maxLines",
    'boom',
    'Error: boom\n  a\n  b',
    [{ maxLines: 0 }],
    { maxLines: 1 },
    ['Error: boom', '    ... 2 more'],
  ],
])('an exception %s shows its message once', (_, message, stack, more, options, lines) => {
  const log = new Logger('app', { mode: 'ut', format: 'none', ...options });
  log.exception(Object.assign(new Error(message), { stack }), ...more);
  expect(log.utLines).toEqual(lines);
});

test('clock shows the time of day', () => {
  const log = new Logger('app', { mode: 'ut', format: 'clock' });
  log.info('a');
  expect(log.utLines).toEqual(['19:01:11 - a']);
});

test.each([
  [[], ''],
  [['a', 1, true, null, undefined, 2n], 'a 1 true null undefined 2'],
  [[{ n: 1 }, 'a'], 'a n=1'],
  [[{ n: 1 }, 'a', { mid: 2 }, [3], { m: 4 }], 'a {"mid":2} [3] n=1 m=4'],
  [[{ text: 'two words', empty: '', gone: undefined, list: [1] }], 'text="two words" empty="" list=[1]'],
  [['a\nb\x1b[2J\x9b\u202e', { 'k\x07': '\r' }], 'a\\nb\\u001b[2J\\u009b\\u202e k\\u0007="\\r"'],
])('the call %# prints as expected', (args, line) => {
  const log = new Logger('app', { mode: 'ut', format: 'none' });
  log.info(...args);
  expect(log.utLines).toEqual([line]);
});

test('the level filters, children share the lines, and utClear empties them', () => {
  const log = new Logger('app', { mode: 'ut', format: 'none', level: 'Warning' });
  log.info('quiet');
  log.child({ id: 1 }).warn('loud');
  expect([log.utLines, log.stats().recordsLogged]).toEqual([['loud id=1'], 1]);
  log.utClear();
  expect(log.utLines).toEqual([]);
});

test("mode: 'null' keeps nothing", async () => {
  const log = new Logger('app', { mode: 'null' });
  log.fatal('a');
  log.pinoDestination().write('{"level":"emerg","msg":"above fatal"}');
  expect([log.utLines, log.stats().recordsLogged, await log.flush()]).toEqual([[], 0, true]);
});
