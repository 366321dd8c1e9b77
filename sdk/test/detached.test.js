import { mock } from 'node:test';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Logger } from '../dist/index.js';
import { exceptionOf, jsonLogger } from './fixtures/json-logger.js';

const KINDS = [
  ['a logger', (log) => log],
  ['a child', (log) => log.child({})],
];

test.each(KINDS)('promise.catch(log.error) of %s logs the error', async (_, choose) => {
  const { log, records } = jsonLogger();
  const error = new Error('boom');
  await Promise.reject(error).catch(choose(log).error);
  expect(records()).toEqual([['error', 'boom', exceptionOf(error)]]);
});

test.each(KINDS)('every method of %s does the same detached', async (_, choose) => {
  const special = {
    context: ['a', () => 7],
    setVerbose: [true],
    setFormat: ['none'],
    setMaxDots: [3],
    child: [{}],
    flush: [],
    shutdown: [],
  };
  const names = Object.entries(Object.getOwnPropertyDescriptors(Logger.prototype))
    .filter(([name, { value }]) => value && name !== 'constructor')
    .map(([name]) => name);
  expect(names).toContain('info');
  for (const name of [...names, 'on', 'emit']) {
    const outcome = async (call) => {
      const log = choose(jsonLogger({ format: 'prefix' }).log);
      const result = await call(log, special[name] ?? ['a']);
      if (name === 'captureConsole') result();
      return [typeof result, log.utLines[0]?.slice(0, 6)];
    };
    const attached = await outcome((log, args) => log[name](...args));
    expect(await outcome(({ [name]: method }, args) => method(...args)), name).toEqual(attached);
  }
});

test('a detached method keeps its identity and its logger, and follows later changes', () => {
  const { log, records } = jsonLogger();
  const child = log.child({ id: 1 });
  const { info, debug } = child;
  expect(child.info).toBe(info);
  log.level = 'info';
  child.setContext('c');
  debug('off');
  ({ info }).info('a');
  log.info('b');
  expect(records()).toEqual([
    ['info', 'a', { id: 1, 'lanner.context': 'c' }],
    ['info', 'b', {}],
  ]);
  expect([child instanceof Logger, Object.keys(child), Object.keys(log)]).toEqual([true, [], []]);
});

test("a subclass's methods win, reach super, and work detached", () => {
  class Loud extends Logger {
    warn(text) {
      super.warn(text.toUpperCase());
    }
  }
  const { log, records } = jsonLogger({}, Loud);
  const { warn, warning } = log;
  warn('a');
  warning('b');
  expect(records().map(([, body]) => body)).toEqual(['A', 'B']);
});

const SPIES = [
  ['Vitest', (...target) => vi.spyOn(...target), () => vi.restoreAllMocks()],
  ['node:test', (...target) => mock.method(...target), () => mock.reset()],
];

test.each(SPIES)('%s can spy on a logger, a child and the class', (_, spyOn, restore) => {
  onTestFinished(restore);
  const { log, records } = jsonLogger();
  const [child, used] = [log.child({}), log.child({})];
  used.error('before');
  const spies = [spyOn(log, 'info'), spyOn(child, 'info'), spyOn(Logger.prototype, 'error')];
  const callAll = () => [log.info('a'), child.info('b'), log.error('c'), used.error('d')];
  callAll();
  expect(spies.map((spy) => spy.mock.calls.length)).toEqual([1, 1, 2]);
  restore();
  callAll();
  expect(records().map(([, body]) => body)).toEqual(['before', ...'abcdabcd']);
});

test.each(KINDS)('a detached method of %s still knows its caller', (_, choose) => {
  const { log, records } = jsonLogger({ caller: true });
  const { warning, traceback } = choose(log);
  (function work() {
    warning('a');
    traceback();
  })();
  const [[, , warned], [, , traced]] = records();
  expect(warned['code.function.name']).toBe('work');
  expect(traced['exception.stacktrace']).toMatch(/^ +at work /);
});
