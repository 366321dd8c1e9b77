import { expect, test } from 'vitest';
import { fieldsOf } from '../src/ui/query/fields.ts';
import { runsOf } from '../src/ui/text/ansi.ts';
import { matchesIn } from '../src/ui/text/matches.ts';
import { oneLine, readable } from '../src/ui/text/readable.ts';
import { justAfter } from '../src/ui/text/time.ts';

test.each([
  ['\x1b[1;31mred\x1b[0m', 'red'],
  ['\x1b[31m\x1b[Kred\x1b(B\x1b[m', 'red'],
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
  ['1;31', 'ansi-red ansi-bold'],
  ['1;31;22', 'ansi-red'],
  ['31;', ''],
  ['92', 'ansi-green'],
  ['38;5;21;4', 'ansi-blue ansi-underline'],
  ['38;2;255;200;0', 'ansi-yellow'],
  ['38:2::0:200:200', 'ansi-cyan'],
  ['31;41', 'ansi-red ansi-framed'],
  ['38;5;232', 'ansi-grey'],
  ['37;8;5', ''],
])('the ANSI style %s is drawn as %j', (codes, className) => {
  expect(runsOf(`\x1b[${codes}ma\x1b[0mb`)).toEqual([
    { text: 'a', className },
    { text: 'b', className: '' },
  ]);
});

test.each([
  ['timeout', 'read_Timeout timeouts', ['Timeout']],
  ['time*', 'uptime Timeout', ['Time']],
  ['*imeou*', 'ReadTimeoutError', ['imeou']],
  ['"took "*" ms"', 'it took 12.5 ms', ['took ', ' ms']],
  ['"a*b" c++', 'a*b aXb c++', ['a*b', 'c++']],
  ['(a OR b) -c NOT d user:e', 'a b c d e', ['a', 'b']],
  ['body:(x OR "a b")', 'a b', ['a b']],
  ['body:a', 'a b', []],
  ['接続', 'データベース接続エラー', ['接続']],
  ['timeout', 'failed:\\ntimeout', ['timeout']],
  ['café ok', '"caf\\u00e9\\tok"', ['caf\\u00e9', 'ok']],
  ['new emp', 'C:\\temp\\new', ['new']],
  ['r\u00e9sum\u00e9 pdf', 're\u0301sume\u0301.pdf', ['re\u0301sume\u0301', 'pdf']],
  ['e\u0301chec', 'un \u00c9CHEC', ['\u00c9CHEC']],
  ['istanbul', 'İSTANBUL', ['İSTANBUL']],
  ['"10 MB"', 'of 10\u00a0MB', ['10\u00a0MB']],
  ['done', '\x1b[2Kdone', ['done']],
  ['"a b" "b c"', 'a b c', ['a b c']],
  [`${'a*'.repeat(40)}b`, 'a'.repeat(2000), []],
])('the query of case %$ marks what it matches', (q, text, expected) => {
  expect(matchesIn(text, q, 'body').map((span) => text.slice(...span))).toEqual(expected);
});

test('the instant after a time carries over into the next year', () => {
  expect(justAfter('2018-12-13T14:51:00.000000009Z')).toBe('2018-12-13T14:51:00.000000010Z');
  expect(justAfter('2018-12-31T23:59:59.999999999Z')).toBe('2019-01-01T00:00:00.000000000Z');
});
