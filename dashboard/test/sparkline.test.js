import { expect, test } from 'vitest';
import { sparklineOf } from '../src/features/devices/sparkline.ts';

test('a digital pin steps at each change', () => {
  const points = [
    { ms: 0, value: 0 },
    { ms: 30_000, value: 1 },
  ];
  expect(sparklineOf(points, true)).toBe('M0.0 34.0H240.0V2.0');
});

test('a pin with one reading is a level line, and one with none has no line', () => {
  expect(sparklineOf([{ ms: 0, value: 1 }], true)).toBe('M240.0 2.0H0');
  expect(sparklineOf([], true)).toBe('');
});
