import { expect, test } from 'vitest';
import { exceptionOf, jsonLogger } from './fixtures/json-logger.js';

const R = '[Redacted]';
const boom = new RangeError('boom');

test.each([
  [['%s has %d items', 'ann', 3], 'ann has 3 items', {}],
  [[{ id: 1 }, 'took %dms, %i%% at %f', 12, 7.9, 0.5], 'took 12ms, 7% at 0.5', { id: 1 }],
  [['%s', 'a', 'b', { id: 1 }], 'a b', { id: 1 }],
  [['%j and %o', 'a', { b: 1 }], '"a" and {"b":1}', {}],
  [['%s and %s', 'a'], 'a and %s', {}],
  [['%s', '%s', 'b'], '%s b', {}],
  [['%d', 'many'], 'many', {}],
  [['failed: %s', boom], 'failed: boom', exceptionOf(boom)],
  [[boom, 'try %d', 2], 'try 2', exceptionOf(boom)],
  [['%s %%'], '%s %%', {}],
  [['100% done', 'x'], '100% done x', {}],
  [['100%% sure', 'x'], '100%% sure x', {}],
  [['50%off', 3], '50%off 3', {}],
  [['GET /%d0%b0%c3%f0', 200], 'GET /%d0%b0%c3%f0 200', {}],
  [["LIKE '%sale%'", 'x'], "LIKE '%sale%' x", {}],
  [['ann typed %s or %d', { id: 1 }], 'ann typed %s or %d', { id: 1 }],
  [['GET /a%o/b%j', { id: 1 }], 'GET /a%o/b%j', { id: 1 }],
  [['saw (user=%O)', { id: 1 }], 'saw (user={"id":1})', {}],
  [['a', '%s', 'b'], 'a %s b', {}],
  [[{ id: 1 }, undefined], '', { id: 1 }],
  [[{ err: boom, id: 1 }, 'failed'], 'failed', { id: 1, ...exceptionOf(boom) }],
  [['failed', { error: boom }], 'failed', exceptionOf(boom)],
  [[{ err: boom }], 'boom', exceptionOf(boom)],
  [[{ err: 'text', error: { code: 1 } }, 'a'], 'a', { err: 'text', error: { code: 1 } }],
  [[{ err: new Error('other') }, boom], 'boom', { err: expect.anything(), ...exceptionOf(boom) }],
])('info(...%j) is %j', (args, body, attributes) => {
  const { log, records } = jsonLogger();
  log.info(...args);
  expect(records()).toEqual([['info', body, attributes]]);
});

test('redaction reaches into a placeholder, and into an error by either path', () => {
  const { log, records } = jsonLogger({ redact: ['pin', 'error.card'] });
  log.info('user %o', { pin: 1 });
  log.info({ error: Object.assign(new Error('a'), { pin: 1, card: 2 }) });
  expect(records()).toMatchObject([
    ['info', `user {"pin":"${R}"}`, {}],
    ['info', 'a', { 'exception.pin': R, 'exception.card': R }],
  ]);
});

test('a level can be changed, and children follow it unless they have their own', () => {
  const { log, records } = jsonLogger({ level: 'WARNING' });
  const [follower, own] = [log.child({}).child({}), log.child({}, { level: 'debug' })];
  const levels = () => [log.level, follower.level, own.level];
  expect(levels()).toEqual(['warn', 'warn', 'debug']);
  log.level = 'silent';
  expect(levels()).toEqual(['silent', 'silent', 'debug']);
  follower.fatal('off');
  follower.ok('off');
  own.silent('off');
  own.debug('a');
  follower.level = 'debug1';
  follower.debug1('b');
  expect(levels()).toEqual(['silent', 'debug1', 'debug']);
  expect(records().map(([, body]) => body)).toEqual(['a', 'b']);
  expect(['trace', 'debug', 'silent', 'loud'].map(own.isLevelEnabled)).toEqual([false, true, false, false]);
  expect([log.levelVal, own.levelVal, own.levels.labels[40]]).toEqual([Number.POSITIVE_INFINITY, 20, 'warn']);
  expect(() => Object.assign(log, { level: 'loud' })).toThrow('the level must be one of');
  expect(() => log.child({}, { level: 'loud' })).toThrow('option "level" must be one of');
});

test("no level turns the mode 'null' on", () => {
  const { log } = jsonLogger({ mode: 'null' });
  log.level = 'trace';
  log.child({}, { level: 'trace' }).error('a');
  log.error('b');
  expect(log.stats().recordsLogged).toBe(0);
});

test('listeners hear of a change of level', () => {
  const { log } = jsonLogger();
  const heard = [];
  const always = (...change) => heard.push(change.slice(0, 4));
  log.on('level-change', always).prependOnceListener('level-change', () => heard.push('once'));
  log.level = 'info';
  log.level = 'warn';
  log.off('level-change', always).level = 'error';
  expect(heard).toEqual(['once', ['info', 30, 'trace', 10], ['warn', 40, 'info', 30]]);
  expect(log.eventNames()).toEqual([]);
});

test("serializers apply to bindings and calls, add to the parent's, and may fail", () => {
  const { log, records } = jsonLogger({ serializers: { user: ({ id }) => id } });
  const serializers = { card: () => JSON.parse('{'), err: ({ message }) => ({ message }) };
  const child = log.child({ user: { id: 1 } }, { serializers });
  child.info('a', { card: 4242, toString: 'kept' });
  child.error(boom);
  log.info({ user: { id: 2 }, card: 4242 }, 'b');
  expect(records()).toEqual([
    ['info', 'a', { user: 1, card: expect.stringContaining('Unreadable'), toString: 'kept' }],
    ['error', 'boom', { user: 1, 'exception.message': 'boom' }],
    ['info', 'b', { user: 2, card: 4242 }],
  ]);
});

test('a child can hide more, prefix its messages and add levels', () => {
  const { log, records } = jsonLogger({ redact: ['a'] });
  const options = { redact: ['b'], msgPrefix: 'db: ', customLevels: { audit: 45 }, level: 'audit' };
  const child = log.child({ b: 1 }).child({}, options).child({});
  child.warn('off');
  child.audit('x', { a: 1 });
  log.info('y', { b: 1 });
  expect(child.level).toBe('audit');
  expect(records()).toEqual([
    ['warn', 'db: x', { a: R, b: R }],
    ['info', 'y', { b: 1 }],
  ]);
});

test('bindings, setBindings, onChild and a callback for flush work as in pino', async () => {
  const { log } = jsonLogger();
  const seen = [];
  log.onChild = (child) => seen.push(child.bindings());
  const child = log.child({ a: 1 });
  child.setBindings({ b: 2 });
  child.child({ c: 3 });
  expect(seen).toEqual([{ a: 1 }, { a: 1, b: 2, c: 3 }]);
  expect(await new Promise((resolve) => log.flush(resolve))).toBeUndefined();
});
