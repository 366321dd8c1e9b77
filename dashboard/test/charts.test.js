import fc from 'fast-check';
import { expect, test } from 'vitest';
import { curvesOf, nearestFilled } from '../src/features/charts/curves.ts';
import { formatAxisValue, formatValue, scaleFor } from '../src/ui/plot/numbers.ts';

test.each([
  [0.0058011106, '0.0058011'],
  [3e-7, '3e-7'],
  [1234567.8, '1,234,568'],
  [-0, '0'],
  [Number.MAX_VALUE, '1.798e308'],
])('%d reads as %s', (value, expected) => {
  expect(formatValue(value)).toBe(expected);
});

test('any two numbers get a short axis that covers them, with ticks that read differently', () => {
  const anyNumber = fc.oneof(fc.double({ noNaN: true, noDefaultInfinity: true }), fc.integer());
  const covers = fc.property(
    anyNumber,
    fc.option(anyNumber),
    fc.integer({ min: 3, max: 20 }),
    (a, b, wanted) => {
      const [min, max] = [a, b ?? a].sort((x, y) => x - y);
      const { ticks, step } = scaleFor(min, max, wanted);
      expect(ticks.length).toBeGreaterThan(1);
      expect(ticks.length).toBeLessThan(wanted + 4);
      expect(ticks[0] - min).toBeLessThanOrEqual(step / 100);
      expect(max - ticks.at(-1)).toBeLessThanOrEqual(step / 100);
      expect(new Set(ticks.map((tick) => formatAxisValue(tick, step))).size).toBe(ticks.length);
    },
  );
  fc.assert(covers, { seed: 1, numRuns: 2000 });
});

test('curves are in the order of their names, and the pointer finds the nearest point', () => {
  const series = [null, 'run 10', 'run 9'].map((value) => ({
    value,
    count: 1,
    points: [1, null, null, null, 2],
  }));
  const curves = curvesOf({ series }, 'loss', 'run');
  expect(curves.map(({ label }) => label)).toEqual(['run 9', 'run 10', '(no run)']);
  expect([1, 3].map((index) => nearestFilled(curves, index))).toEqual([0, 4]);
});
