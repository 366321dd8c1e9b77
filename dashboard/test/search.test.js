import fc from 'fast-check';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { otlpAddress } from '../src/ui/first-run/snippets.ts';
import { changed } from '../src/ui/query/address.ts';
import { parseSearch } from '../src/ui/query/search.ts';
import { describeRange, formatBound, isLive, parseBound } from '../src/ui/search/time-range.ts';

beforeAll(() => vi.stubEnv('TZ', 'Asia/Kolkata'));
afterAll(() => vi.unstubAllEnvs());

test('an address leaves out what is not set, and keeps colons readable', () => {
  expect(changed('', { q: '', since: '', until: '' })).toBe('');
  expect(changed('', { q: 'level:error a&b', since: '15m', until: '' })).toBe(
    '?q=level:error+a%26b&since=15m',
  );
});

test('a change keeps other parameters in their places, and repeats one for a list', () => {
  expect(changed('?q=a&tz=utc&column=x&record=1', { column: ['y', 'z'], q: 'b', record: '' })).toBe(
    '?q=b&tz=utc&column=y&column=z',
  );
});

test('any search comes back from its address', () => {
  const text = fc.oneof(fc.string(), fc.string({ unit: 'grapheme' }), fc.constant('%3A+#'));
  const property = fc.property(text, text, text, (q, since, until) => {
    const { search } = new URL(changed('', { q, since, until }), 'http://localhost/');
    expect(parseSearch(search)).toEqual({ q, regex: '', since, until });
  });
  fc.assert(property, { seed: 1 });
});

test.each([
  ['', true],
  ['2030-01-01T00:00:00Z', true],
  ['2018-12-13T14:51:00.300000001Z', false],
  ['now', false],
  ['5m', false],
])('with until=%j, live is %s', (until, expected) => {
  expect(isLive({ since: '', until }, Date.parse('2026-01-01'))).toBe(expected);
});

test.each([
  ['2018-12-13 20:21', '2018-12-13T14:51:00.000Z'],
  ['2018-12-13', '2018-12-12T18:30:00.000Z'],
  [' 2018-12-13T14:51:00.3Z ', '2018-12-13T14:51:00.300Z'],
  ['2018-12-13 15:51:00 +01:00', '2018-12-13T14:51:00.000Z'],
  ['1h30m', '1h30m'],
  ['', ''],
  ['2018-02-30', undefined],
  ['2018-13-01', undefined],
  ['yesterday', undefined],
])('the typed bound %j means %j', (typed, expected) => {
  expect(parseBound(typed, 'local')).toBe(expected);
});

test.each(['2018-12-13T18:30:00.000Z', '2018-12-13T14:51:07.000Z', '2018-12-13T14:51:00.300Z'])(
  '%s is unchanged by being shown and applied again',
  (bound) => {
    for (const zone of ['local', 'utc']) expect(parseBound(formatBound(bound, zone), zone)).toBe(bound);
  },
);

test.each([
  ['', '', 'All time'],
  ['1h', '', 'Last hour'],
  ['90s', '', 'Last 90s'],
  ['2h', '1h', '2h ago – 1h ago'],
  ['', '2018-12-13T14:51:00Z', 'Before 2018-12-13 20:21'],
  ['2018-12-13T14:51:00Z', '2018-12-13T14:51:30Z', '2018-12-13 20:21 – 20:21:30'],
  ['2018-12-13T14:51:00Z', '2018-12-14T14:51:00Z', '2018-12-13 20:21 – 2018-12-14 20:21'],
])('the range from %j to %j reads %j', (since, until, expected) => {
  expect(describeRange({ since, until }, 'local')).toBe(expected);
});

test('senders are given an address that works from where the page is open', () => {
  const endpoints = { dashboard: 'http://localhost:5678', otlpHttp: 'http://localhost:4318' };
  const local = new URL('http://127.0.0.1:5678/');
  expect(otlpAddress(endpoints, local)).toBe('http://localhost:4318');
  expect(otlpAddress({ ...endpoints, otlpHttp: null }, local)).toBe('http://localhost:5678');
  expect(otlpAddress(endpoints, new URL('https://a.example/logs/?q=x'))).toBe('https://a.example/logs');
});
