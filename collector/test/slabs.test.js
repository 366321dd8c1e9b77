import { expect, onTestFinished, test, vi } from 'vitest';
import { Slabs } from '../src/stream/slabs.ts';

test('a slab keeps its bytes until it is freed, and is then used again', () => {
  const slabs = new Slabs(8);
  const [first, second, tooLong] = ['abc', 'de', 'fghi'].map((text) => slabs.keep(Buffer.from(text)));
  const free = slabs.close();
  const meanwhile = slabs.keep(Buffer.from('123'));
  slabs.close();
  expect([first, second, tooLong, meanwhile].map(String)).toEqual(['abc', 'de', 'fghi', '123']);
  expect([second, tooLong, meanwhile].map(({ buffer }) => buffer === first.buffer)).toEqual([
    true,
    false,
    false,
  ]);
  free();
  expect(slabs.keep(Buffer.from('x')).buffer === first.buffer).toBe(true);
});

test('a flood uses the same slabs throughout, and after it one is kept', () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const slabs = new Slabs(8);
  const seen = new Set();
  const useThree = () => {
    const frees = [1, 2, 3].map(() => seen.add(slabs.keep(Buffer.of(1)).buffer) && slabs.close());
    for (const free of frees) free();
  };
  for (let second = 0; second < 10; second++) {
    useThree();
    vi.advanceTimersByTime(1000);
  }
  expect(seen.size).toBe(3);
  vi.runAllTimers();
  useThree();
  expect(seen.size).toBe(5);
});
