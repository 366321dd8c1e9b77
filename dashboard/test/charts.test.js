import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatFigure, unitOf } from '../../protocol/src/stats/figures.ts';
import { formatAxisValue, scaleFor } from '../src/ui/plot/numbers.ts';
import { hrefOfRecords } from '../src/ui/stats/cells.ts';
import { curvesOf, nearestFilled } from '../src/ui/stats/curves.ts';
import { questionIn } from '../src/ui/stats/question.ts';

test.each([
  ['avg(loss)', 0.0058011106, '0.0058'],
  ['avg(n)', 35 / 6, '5.83'],
  ['avg(lr)', 3e-7, '3e-7'],
  ['sum(n)', 1234567.8, '1,234,568'],
  ['sum(n)', -0, '0'],
  ['max(n)', Number.MAX_VALUE, '1.8e308'],
  ['p95(duration_ms)', 9000, '9 s'],
  ['min(latencyNs)', -250, '-250 ns'],
  ['distinct(duration_ms)', 9000, '9,000'],
  ['sum(body_bytes)', 1536, '1.5 KB'],
  ['avg(bytes_per_second)', 1536, '1,536'],
  ['share(level:error)', 0.125, '12.5%'],
  ['rate()', 2, '2/s'],
])('%s of %d reads as %s', (measure, value, expected) => {
  expect(formatFigure(value, unitOf(measure, 'logs'))).toBe(expected);
});

test("a group of a template's field leads to the records with that text", () => {
  const question = questionIn(
    new URLSearchParams({ q: 'service:a', by: 'job', extract: '<job> took <ms> ms' }),
  );
  const href = hrefOfRecords(question, { by: { job: 'backup' } }, 'avg(ms)');
  expect(new URLSearchParams(href.slice(2)).get('q')).toBe('service:a body:*"backup took "*" ms"*');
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
  const rows = [null, 'run 10', 'run 9'].map((run) => ({
    by: { run },
    values: {},
    points: { m: [1, null, null, null, 2] },
  }));
  const curves = curvesOf(rows, { by: ['run'] }, 'm');
  expect(curves.map(({ label }) => label)).toEqual(['run 9', 'run 10', '(no run)']);
  expect([1, 3].map((index) => nearestFilled(curves, index))).toEqual([0, 4]);
});
