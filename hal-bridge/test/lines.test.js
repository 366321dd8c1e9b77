import { expect, test } from 'vitest';
import { lineSplitter, looksLikeText } from '../src/protocols/lines.ts';
import { parseLine } from '../src/protocols/parse-line.ts';
import { levelOf } from '../src/watch/line-level.ts';

test.each([
  ['t=21°C', { t: 21 }, { t: '°C' }],
  ['t=21.5 h=40% state=on', { t: 21.5, h: 40, state: 'on' }, { h: '%' }],
  ['temp:21.5,light:-3e2\tx:.5', { temp: 21.5, light: -300, x: 0.5 }, {}],
  [
    'Humidity: 40.00 %  Temperature: 21.30 °C',
    { Humidity: 40, Temperature: 21.3 },
    { Humidity: '%', Temperature: '°C' },
  ],
  ['sensor = 512\t output = 127', { sensor: 512, output: 127 }, {}],
  ['Distance: 12 cm', { Distance: 12 }, { Distance: 'cm' }],
  ['a=1 b=2', { a: 1, b: 2 }, {}],
  ['größe=7 msg="door x=1 open"', { größe: 7, msg: 'door x=1 open' }, {}],
  ['t=nan id=0x1F version=1.2.3', { t: 'nan', id: '0x1F', version: '1.2.3' }, {}],
  ['512', { value: 512 }, {}],
  ['1.5, 2\t-3', { value1: 1.5, value2: 2, value3: -3 }, {}],
  ['{"t":21.5,"ok":true,"h":nan,"pos":{"x":1}}', { t: 21.5, ok: true, h: null, pos: { x: 1 } }, {}],
  ['{"t":21', {}, {}],
  ['Started at 12:30:01, see http://a.example:80/x', {}, {}],
  ['IP: 192.168.1.7', {}, {}],
  ['Error: no sensor', {}, {}],
])('%s has %j', (text, values, units) => {
  expect(parseLine(text)).toEqual({ text, values, units });
});

test.each([
  ['Error: no sensor', 'error'],
  ['[FATAL] overheated', 'error'],
  ['WARNING: tank low level=3', 'warn'],
  ['warn tank level=low', 'warn'],
  ['errors are counted here', 'info'],
  ['error=0.25 output=3', 'info'],
  ['{"error":0.25,"output":3}', 'info'],
  ['{"error":false}', 'info'],
  ['{"error":"no sensor"}', 'error'],
  ['{"t":90,"level":"warn"}', 'warn'],
  ['{"error":"none","level":"info"}', 'info'],
  ['{"level":{"toString":1}}', 'info'],
])('%s is at the level %s', (text, level) => {
  expect(levelOf(parseLine(text))).toBe(level);
});

test('a name such as __proto__ is plain data', () => {
  expect(Object.entries(parseLine('__proto__=1 constructor=2').values)).toEqual([
    ['__proto__', 1],
    ['constructor', 2],
  ]);
});

test.each([
  ['a byte at a time', [...Buffer.from('t=21°C\r\n')].map((byte) => [byte]), ['t=21°C']],
  ['with any ending', ['a\rb\nc\r', '\n\r\nd'], ['a', 'b', 'c']],
  ['after the noise of a reset', [[0, 0xff, 0xf8], 'ready\n'], ['ready']],
  ['with a degree sign in Latin-1', ['t=21', [0xb0], 'C\n'], ['t=21°C']],
  ['that never end', ['x'.repeat(9000)], ['x'.repeat(4096), 'x'.repeat(4096)]],
])('lines %s', (_, chunks, expected) => {
  const lines = [];
  const take = lineSplitter((line) => lines.push(line));
  for (const chunk of chunks) take(Buffer.from(chunk));
  expect(lines).toEqual(expected);
});

test.each([
  [Buffer.from('7\r\n'), true],
  [Buffer.from('\0\xfftemperature 21\n', 'latin1'), true],
  [Buffer.from('no end yet'), false],
  [Buffer.from('00f8800078e00a41f80a0080', 'hex'), false],
])('%o is text: %s', (bytes, expected) => {
  expect(looksLikeText(bytes)).toBe(expected);
});
