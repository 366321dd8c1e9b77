import { PassThrough } from 'node:stream';
import { afterEach, expect, test, vi } from 'vitest';
import { readBody } from '../src/receive/body.ts';

afterEach(() => vi.useRealTimers());

test.each([
  ['a byte a second', 1, 30],
  ['64 KiB a second for ever', 65_536, 330],
])('a body that comes at %s is given up', async (_, bytes, seconds) => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] });
  const source = new PassThrough();
  let failure;
  readBody(source, { grow() {} }).catch((error) => {
    failure = error;
  });
  let waited = 0;
  for (; !failure && waited < 1000; waited++) {
    source.emit('data', Buffer.alloc(bytes));
    await vi.advanceTimersByTimeAsync(1000);
  }
  expect([failure.reason, Math.abs(waited - seconds) <= 1]).toEqual(['interrupted', true]);
});
