import { runInNewContext } from 'node:vm';
import { context, trace } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { Logger } from '../dist/index.js';
import { startCollector } from './fixtures/collector.js';

/** What the official decoder makes of the calls, in order of time. */
async function record(calls, options) {
  const collector = await startCollector();
  const log = new Logger('app', { endpoint: collector.url, console: 'never', ...options });
  calls(log);
  expect(await log.shutdown(60_000)).toBe(true);
  for (const { bytes } of collector.requests) expect(bytes.length).toBeLessThan(5 * 2 ** 20);
  return collector.records.sort((a, b) => Number(a.time - b.time));
}

function fail() {
  throw new Error('no');
}

const text = fc.oneof(
  fc.string({ maxLength: 200, size: 'max' }),
  fc.string({ unit: 'binary', size: 'medium' }),
);
const { value: anyValue } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom(null, true, false),
    text,
    fc.double(),
    fc.integer(),
    fc.maxSafeInteger(),
    fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
    fc.uint8Array(),
    fc.array(tie('value'), { maxLength: 4 }),
    fc.dictionary(text, tie('value'), { maxKeys: 4 }),
  ),
}));
const samples = fc.sample(fc.tuple(text, fc.dictionary(text, anyValue, { maxKeys: 6 })), {
  seed: 7,
  numRuns: 1000,
});

function mapLeaves(value, convert) {
  if (Array.isArray(value)) return value.map((item) => mapLeaves(item, convert));
  if (value === null || typeof value !== 'object' || value instanceof Uint8Array) return convert(value);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, mapLeaves(item, convert)]));
}

test('the official decoder reads back any message and attributes', async () => {
  const records = await record((log) => {
    for (const sample of samples) log.info(...sample);
  });
  const model = (leaf) => (Number.isSafeInteger(leaf) ? BigInt(leaf) : leaf);
  expect(records.map(({ body, attributes }) => [body, attributes])).toEqual(mapLeaves(samples, model));
});

test('the console reads back any message and attributes', () => {
  const log = new Logger('app', { mode: 'ut', format: 'json' });
  for (const sample of samples) log.info(...sample);
  const model = (leaf) => {
    if (leaf instanceof Uint8Array) return Buffer.from(leaf).toString('base64');
    if (typeof leaf === 'bigint') return Number.isSafeInteger(Number(leaf)) ? Number(leaf) : String(leaf);
    if (typeof leaf === 'number') return Number.isFinite(leaf) ? leaf + 0 : String(leaf);
    return leaf;
  };
  const printed = log.utLines
    .map((line) => JSON.parse(line))
    .map(({ body, attributes }) => [body, attributes]);
  expect(printed).toEqual(mapLeaves(samples, model));
});

test('each method has its severity, and times follow the clock and the order of the calls', async () => {
  const methods = 'trace debug info warn warning error exception critical fatal'.split(' ');
  const beforeMs = Date.now();
  const records = await record((log) => methods.map((method) => log[method](method)), { level: 'TRACE' });
  expect(records.map(({ body }) => body)).toEqual(methods);
  expect(records.map(({ severity }) => severity.join(' ')).join()).toBe(
    '1 TRACE,5 DEBUG,9 INFO,13 WARN,13 WARN,17 ERROR,17 ERROR,21 FATAL,21 FATAL',
  );
  expect(records[6].attributes).toEqual({ 'lanner.kind': 'exception' });
  expect(new Set(records.map(({ time }) => time)).size).toBe(methods.length);
  expect(records[0].time / 1_000_000n).toBeGreaterThanOrEqual(beforeMs);
  expect(records[8].time / 1_000_000n).toBeLessThanOrEqual(Date.now());
});

test('awkward values become something readable and spare their neighbours', async () => {
  const cycle = { name: 'loop' };
  cycle.self = cycle;
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  const cases = {
    cycle: [cycle, { name: 'loop', self: '[Circular]' }],
    getter: [Object.defineProperty({}, 'bad', { get: fail, enumerable: true }), { bad: '[Unreadable: no]' }],
    json: [{ toJSON: fail }, '[Unreadable: no]'],
    proxy: [proxy, expect.stringContaining('Unreadable')],
    big: [2n ** 70n, '1180591620717411303424'],
    symbol: [Symbol('s'), 'Symbol(s)'],
    map: [new Map([['a', true]]), { a: true }],
    pairs: [new Map([[1, 'a']]), [[1n, 'a']]],
    set: [new Set(['a']), ['a']],
    dates: [
      [new Date(0), new Date(Number.NaN)],
      ['1970-01-01T00:00:00.000Z', 'Invalid Date'],
    ],
    floats: [new Float32Array([0.5]), [0.5]],
    buffer: [Buffer.from([1]), new Uint8Array([1])],
    function: [fail, '[Function fail]'],
    surrogate: ['a\ud800', 'a\ufffd'],
    ['__proto__']: ['data', 'data'],
  };
  const column = (index) =>
    Object.fromEntries(Object.entries(cases).map(([key, pair]) => [key, pair[index]]));
  const attributes = Object.defineProperty(column(0), 'own', { get: fail, enumerable: true });
  const records = await record((log) => {
    log.info('a', Object.freeze(attributes));
    log.info(proxy, ...Object.values(column(0)), proxy);
  });
  expect(records[0].attributes).toEqual({ ...column(1), own: '[Unreadable: no]' });
  expect(records[1].body).toContain('{"name":"loop","self":"[Circular]"}');
});

test('an error in any position follows the conventions, at every level', async () => {
  class PaymentError extends Error {}
  const inner = new RangeError('inner');
  const error = Object.assign(new PaymentError('outer', { cause: new AggregateError([inner], 'all') }), {
    code: 'E',
  });
  const records = await record((log) => {
    log.error(error);
    log.error(error, 'failed', { id: 'x' });
    log.error({ id: 'x' }, 'failed', error, 'twice');
    log.error('nested', { deep: { error } });
    log.error(runInNewContext('new TypeError("foreign")'));
  });
  const cause = {
    type: 'AggregateError',
    message: 'all',
    stack: error.cause.stack,
    errors: [{ type: 'RangeError', message: 'inner', stack: inner.stack }],
  };
  expect(records.map(({ body }) => body)).toEqual(['outer', 'failed', 'failed twice', 'nested', 'foreign']);
  for (const { attributes } of records.slice(0, 3)) {
    expect(attributes).toMatchObject({
      'exception.type': 'PaymentError',
      'exception.message': 'outer',
      'exception.stacktrace': error.stack,
      'exception.code': 'E',
      'exception.cause': cause,
    });
  }
  expect(records[3].attributes.deep.error).toMatchObject({ type: 'PaymentError', stack: error.stack, cause });
});

test('values and bindings are the ones at the call, and the nearest key wins', async () => {
  const user = { name: 'before' };
  const records = await record((log) => {
    const child = log.child({ user, a: 'outer', b: 'outer' }).child({ b: 'inner', c: 'inner' });
    log.info('parent', { user });
    user.name = 'after';
    child.info('child', { c: 'call' });
  });
  expect(records.map(({ attributes }) => attributes)).toEqual([
    { user: { name: 'before' } },
    { user: { name: 'before' }, a: 'outer', b: 'inner', c: 'call' },
  ]);
  expect(records[1].keys).toHaveLength(4);
});

test('a getter that logs harms neither record', async () => {
  const records = await record((log) => {
    const get = () => log.info('inner', { z: 'z' }) ?? 'b';
    log.info('outer', Object.defineProperty({ a: 'a' }, 'b', { get, enumerable: true }));
  });
  expect(records.map(({ attributes }) => attributes)).toEqual([{ a: 'a', b: 'b' }, { z: 'z' }]);
});

test('what is too large or too deep for the collector is shortened, not lost', async () => {
  const huge = 'é'.repeat(3_000_000);
  let deep = [];
  for (let level = 0; level < 100; level++) deep = [deep, deep];
  const wide = Object.fromEntries(Array.from({ length: 2000 }, (_, index) => [`k${index}`, huge]));
  const records = await record((log) => {
    log.info('x'.repeat(4_000_000));
    log.info(huge, { huge, id: 'kept' });
    log.child({ huge }).info('bound', { id: 'kept' });
    log.info('wide', { id: 'kept', wide });
    log.info('deep', { deep, id: 'kept' });
  });
  expect(records[0].body).toHaveLength(4_000_000);
  expect(records[1].attributes).toMatchObject({ 'lanner.truncated': true });
  expect(records[1].body.slice(-40)).toMatch(/é\[\d+ more characters]$/);
  expect(records.slice(1).map(({ attributes }) => attributes.id)).toEqual(Array(4).fill('kept'));
  expect(records[4].attributes.deep.flat(30)).toContain('[Too deep]');
});

test('the active span supplies the ids, if they are valid', async () => {
  context.setGlobalContextManager(new AsyncLocalStorageContextManager());
  onTestFinished(() => context.disable());
  const span = { traceId: '5b8efff798038103d269b633813fc60c', spanId: 'eee19b7ec3c1b174', traceFlags: 1 };
  const within = (ids, action) => context.with(trace.setSpanContext(context.active(), ids), action);
  const records = await record((log) => {
    within(span, () => log.info('inside'));
    within({ ...span, traceId: '0'.repeat(32) }, () => log.info('invalid'));
    log.info('outside');
  });
  expect(records).toMatchObject([
    { traceId: span.traceId, spanId: span.spanId, flags: 1 },
    { traceId: '', spanId: '' },
    { traceId: '', spanId: '' },
  ]);
});
