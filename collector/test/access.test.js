import { afterEach, expect, test, vi } from 'vitest';
import { cookiesIn, cookieValue } from '../src/server/access/cookie.ts';
import { Gate } from '../src/server/access/gate.ts';
import { Guesses } from '../src/server/access/guesses.ts';

afterEach(() => vi.useRealTimers());

const KEYS = { tokens: { admin: 'right' }, cookieKey: 'key' };

test('an address gets ten guesses at once, and then one every six seconds', () => {
  const guesses = new Guesses();
  let answered = 0;
  for (let now = 0; now <= 60_000; now += 100) {
    if (guesses.waitMs('a', `guess ${now}`, now) > 0) continue;
    guesses.note('a', `guess ${now}`, false, now);
    answered++;
  }
  expect([answered, guesses.waitMs('b', 'guess', 60_000)]).toEqual([20, 0]);
});

test.each([
  ['192.0.2.1', () => ({ socket: { remoteAddress: '::ffff:192.0.2.1' } })],
  ['2001:db8::', (n) => ({ socket: { remoteAddress: `2001:db8:0:0:${n}::1` } })],
  [
    '192.0.2.1',
    (n) => ({ socket: { remoteAddress: '192.0.2.1' }, headers: { 'x-forwarded-for': `10.0.0.${n}` } }),
  ],
])('while %s is held back, not even the right token tells it anything', (remoteAddress, callerFor) => {
  vi.useFakeTimers({ toFake: ['performance'] });
  const gate = new Gate(KEYS, true);
  for (let n = 1; n <= 10; n++)
    expect(() => gate.rightOf(`guess ${n}`, { headers: {}, ...callerFor(n) })).toThrow(
      'not one of this Lanner',
    );
  const caller = { headers: {}, socket: { remoteAddress } };
  expect(() => gate.rightOf('right', caller)).toThrow('Retry in 6 s');
  vi.advanceTimersByTime(6000);
  expect(gate.rightOf('right', caller)).toBe('admin');
});

test('a cookie runs out after thirty days, and is worthless without its token', () => {
  const aged = (days, right = 'admin') =>
    `lanner_session_=${cookieValue(KEYS, right, Date.now() - days * 86_400_000)}`;
  expect([aged(29), aged(31), aged(0, 'read')].map((header) => cookiesIn(KEYS, header).length)).toEqual([
    1, 0, 0,
  ]);
});
