import { expect, test } from 'vitest';
import { valueOfField } from '../src/ui/query/columns.ts';
import { lineOf } from '../src/ui/record/line.ts';

test.each([
  [0, '0'],
  [false, 'false'],
  [{ a: [1] }, '{"a":[1]}'],
  [null, 'user.created'],
])('the body %j has the message %j', (body, expected) => {
  expect(lineOf({ body, eventName: 'user.created', attributes: {} }, 400, false).message).toBe(expected);
});

test('a body with fields is shown as its message and its other fields, or whole if it has no message', () => {
  const bodyFields = { level: 'warn', time: 1, msg: 'slow', db: { ms: 7 } };
  const record = { body: 'as sent', bodyFields, attributes: { pod: 'a' }, resource: {}, scope: {} };
  expect(lineOf({ ...record, bodyMessage: 'slow' }, 400, false)).toMatchObject({
    message: 'slow',
    attributes: [
      ['db.ms', '7'],
      ['pod', 'a'],
    ],
  });
  expect(lineOf(record, 400, false)).toMatchObject({ message: 'as sent', attributes: [['pod', 'a']] });
  expect(['db.ms', 'body.db.ms'].map((name) => valueOfField(record, name))).toEqual([7, 7]);
});

test('a row takes only the first few of thousands of attributes', () => {
  const attributes = Object.fromEntries(Array.from({ length: 5000 }, (_, key) => [key, 'x'.repeat(500)]));
  expect(lineOf({ body: 'hi', attributes }, 400, false).attributes).toHaveLength(5);
});

test.each([
  [{ 'lanner.bytes': 'AP8Q' }, '00 FF 10'],
  [{ 'lanner.bytes': 'not base64!' }, 'not base64!'],
  [{ 'lanner.json': { a: 1 }, 'lanner.kind': '__proto__' }, '{\n  "a": 1\n}'],
  [{ 'exception.stacktrace': 'Error\n at a' }, 'Error\n at a'],
])('%j stands under a wrapped message', (attributes, block) => {
  expect(lineOf({ body: 'hi', attributes }, 400, true)).toMatchObject({
    block,
    attributes: [],
    sign: undefined,
  });
});

test.each([
  ['order.id', 7],
  ['order.items.sku', ['a', 'b']],
  ['host.name', 'own'],
  ['resource.host.name', 'web1'],
  ['region', 'eu'],
  ['body.text', 'hi'],
  ['scope', 'checkout'],
  ['scope.version', '1'],
  ['attributes.scope', 'hidden'],
  ['constructor', undefined],
  ['__proto__', undefined],
])('the column %s holds %j', (name, expected) => {
  const record = {
    body: { text: 'hi' },
    attributes: {
      order: { id: 7, items: [{ sku: 'a' }, { sku: 'b' }] },
      'host.name': 'own',
      scope: 'hidden',
    },
    resource: { 'host.name': 'web1', region: 'eu' },
    scope: { name: 'checkout', version: '1', attributes: {} },
  };
  expect(valueOfField(record, name)).toEqual(expected);
});
