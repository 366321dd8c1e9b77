import { expect, test } from 'vitest';
import { fieldsOf } from '../src/record/fields.ts';
import { summarise } from '../src/record/summary.ts';
import { oneLine, readable } from '../src/text/readable.ts';
import { justAfter } from '../src/text/time.ts';

test.each([
  ['\x1b[1;31mred\x1b[0m', 'red'],
  ['\x1b[2Jclear', '␛[2Jclear'],
  ['a\0b\rc\x7f\x9b', 'a␀b␍c‹U+007F›‹U+009B›'],
  ['photo\u202egpj.exe', 'photo‹U+202E›gpj.exe'],
  ['a\r\n\tb', 'a\n\tb'],
  ['שלום 👩‍👩‍👧 <b>', 'שלום 👩‍👩‍👧 <b>'],
])('awkward text %$ is shown for what it is', (text, expected) => {
  expect(readable(text)).toBe(expected);
});

test('a row shows line breaks, and is cut between characters', () => {
  expect(oneLine('a\nb\n', 10)).toBe('a ↵ b');
  expect(oneLine('ab😀', 3)).toBe('ab…');
});

test('maps become dotted paths, whatever their keys are', () => {
  const map = JSON.parse('{"__proto__":{"admin":true},"order":{"id":7,"tags":["a"],"extra":{}},"none":null}');
  expect([...fieldsOf(map)]).toEqual([
    ['__proto__.admin', true],
    ['order.id', 7],
    ['order.tags', ['a']],
    ['order.extra', {}],
    ['none', null],
  ]);
});

test.each([
  [0, '0'],
  [false, 'false'],
  [{ a: [1] }, '{"a":[1]}'],
  [null, 'user.created'],
])('the body %j has the message %j', (body, expected) => {
  expect(summarise({ service: 'shop', body, eventName: 'user.created', attributes: {} }).message).toBe(
    expected,
  );
});

test('the summary of a record with thousands of long attributes is small', () => {
  const attributes = Object.fromEntries(Array.from({ length: 5000 }, (_, key) => [key, 'x'.repeat(500)]));
  expect(JSON.stringify(summarise({ service: 'shop', body: 'hi', attributes })).length).toBeLessThan(1000);
});

test('the instant after a time carries over into the next year', () => {
  expect(justAfter('2018-12-13T14:51:00.000000009Z')).toBe('2018-12-13T14:51:00.000000010Z');
  expect(justAfter('2018-12-31T23:59:59.999999999Z')).toBe('2019-01-01T00:00:00.000000000Z');
});
