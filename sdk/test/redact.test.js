import { expect, test } from 'vitest';
import { Logger } from '../dist/index.js';

const R = '[Redacted]';
const testLogger = (redact, more) => new Logger('app', { mode: 'ut', format: 'json', redact, ...more });

test.each([
  ['password', { password: 's', user: { password: 'p' } }, { password: R, user: { password: 'p' } }],
  ['user.password', { user: { password: 's', id: 1 } }, { user: { password: R, id: 1 } }],
  ['user.password', { 'user.password': 's', user: 'ann' }, { 'user.password': R, user: 'ann' }],
  ['user', { 'user.name': 's' }, { 'user.name': R }],
  [
    '*.token',
    { a: { token: 's' }, 'b.c': { token: 's' }, token: 'p' },
    { a: { token: R }, 'b.c': { token: R }, token: 'p' },
  ],
  ['cards[*].pin', { cards: [{ pin: 1 }, null, {}] }, { cards: [{ pin: R }, null, {}] }],
  ['cards[1]', { cards: [1, 2] }, { cards: [1, R] }],
  ['headers["x-key"]', { headers: new Map([['x-key', 's']]) }, { headers: { 'x-key': R } }],
  ['user.*', { user: { toJSON: () => ({ a: 's' }) } }, { user: { a: R } }],
  ['absent.path', { n: 1 }, { n: 1 }],
])('%s in %j', (path, given, expected) => {
  const log = testLogger([path]);
  const before = JSON.stringify(given);
  log.info('call', given);
  log.child(given).info('binding');
  log.context(given, () => log.info('flow'));
  expect(log.utLines.map((line) => JSON.parse(line).attributes)).toEqual([expected, expected, expected]);
  expect(JSON.stringify(given)).toBe(before);
});

test('a secret leaves by no other way', () => {
  const written = [];
  const log = testLogger(['password'], { writers: [{ write: (record) => written.push(record) }] });
  const secret = { password: 'hunter2' };
  log.info('in the middle', secret, 'of a message');
  log.info('a list', [secret]);
  log.error(Object.assign(new Error('denied'), secret));
  log.json(secret);
  log.numOutput([secret]);
  log.observe('password', 'hunter2');
  log.observeSet(secret).print();
  expect(log.utLines.filter((line) => line.includes(R))).toHaveLength(7);
  expect(JSON.stringify([log.utLines, written])).not.toContain('hunter2');
});

test.each([
  [{ censor: '***' }, { a: '***', b: { c: '***' } }],
  [{ remove: true }, { b: {} }],
])('the long form %j', (form, expected) => {
  const log = testLogger({ paths: ['a', 'b.c'], ...form });
  log.info({ a: 1, b: { c: 2 } });
  expect(JSON.parse(log.utLines[0]).attributes).toEqual(expected);
});

test.each([['a'], [['']], [['a..b']], [['.a']], [['a[']], [[7]], [{ path: ['a'] }]])(
  '%j is refused',
  (redact) => {
    expect(() => testLogger(redact)).toThrow('option "redact"');
  },
);
