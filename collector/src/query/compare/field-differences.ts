import type { ComparisonResponse } from '@lanner/protocol/api-types';
import { isIdentifier } from '@lanner/protocol/stats';
import { MAX_DIFFERENCES } from '../../limits.ts';
import { mostTelling, type Seen, scoreOf, shareOf } from './score.ts';

/** By a field's name and the JSON of a value. The empty text counts the records that have the field. */
export type SeenFields = Map<string, Map<string, Seen>>;

/** So that one field with many values does not fill the list. */
const VALUES_OF_ONE_FIELD = 3;

/** These say that something failed, and seldom why, so a likely cause should come before them. */
const OUTCOME = /^(?:level|event|status_message)$|^(?:exception|error)\.|(?:^|[._])status(?:_code)?$/;
const WEIGHT_OF_OUTCOMES = 0.4;

/** With more different numbers than this, a field is a measurement, and its values one by one say little. */
const FEW_NUMBERS = 20;

/** Kolmogorov and Smirnov's bound, for one false alarm in a thousand. */
const SHIFT_BOUND = 1.95;

/** `sizes` are the numbers of records that were looked at, which stand for any value that a side lacks. */
export function fieldDifferences(
  sides: SeenFields[],
  sizes: number[],
  isTrivial: (name: string) => boolean,
): Pick<ComparisonResponse, 'fields' | 'numbers'> {
  const names = [...new Set(sides.flatMap((side) => [...side.keys()]))]
    .filter((name) => !isTrivial(name))
    .sort();
  const fields = names.flatMap((name) => {
    const jsons = new Set(sides.flatMap((side) => [...(side.get(name)?.keys() ?? [])]));
    jsons.delete('');
    const weight = OUTCOME.test(name) ? WEIGHT_OF_OUTCOMES : 1;
    return [...jsons]
      .map((json) => {
        const [a, b] = sides.map(
          (side, number) => side.get(name)?.get(json) ?? { count: 0, of: sizes[number] },
        );
        return { json, share: shareOf(a), baselineShare: shareOf(b), score: scoreOf(a, b) * weight };
      })
      .sort((a, b) => b.score - a.score)
      .slice(0, VALUES_OF_ONE_FIELD)
      .map(({ json, ...shares }) => ({ name, value: JSON.parse(json), ...shares }));
  });
  const numbers = names.flatMap((name) => {
    const [a, b] = sides.map((side) => numbersIn(side.get(name)));
    const isMeasurement =
      a.length > 0 && b.length > 0 && a.length + b.length > FEW_NUMBERS && !isIdentifier(name);
    return isMeasurement
      ? { name, median: medianOf(a), baselineMedian: medianOf(b), score: shiftOf(a, b) }
      : [];
  });
  return { fields: mostTelling(fields, MAX_DIFFERENCES), numbers: mostTelling(numbers, MAX_DIFFERENCES) };
}

/** Ascending, each with its count. */
type Counts = [number: number, count: number][];

function numbersIn(values: Map<string, Seen> | undefined): Counts {
  return [...(values ?? [])]
    .map(([json, { count }]): Counts[number] => [Number(json.replaceAll('"', '') || Number.NaN), count])
    .filter(([number]) => Number.isFinite(number))
    .sort(([a], [b]) => a - b);
}

const totalOf = (counts: Counts): number => counts.reduce((sum, [, count]) => sum + count, 0);

function medianOf(counts: Counts): number {
  let remaining = totalOf(counts) / 2;
  const middle = counts.find(([, count]) => {
    remaining -= count;
    return remaining <= 0;
  });
  return (middle ?? counts[0])[0];
}

/** The widest gap between the two cumulative distributions, less what chance explains. */
function shiftOf(a: Counts, b: Counts): number {
  const [n, m] = [totalOf(a), totalOf(b)];
  const steps = [
    ...a.map(([number, count]) => [number, count / n]),
    ...b.map(([number, count]) => [number, -count / m]),
  ].sort(([x], [y]) => x - y);
  let [gap, widest] = [0, 0];
  for (const [index, [number, step]] of steps.entries()) {
    gap += step;
    if (steps[index + 1]?.[0] !== number) widest = Math.max(widest, Math.abs(gap));
  }
  return widest - SHIFT_BOUND * Math.sqrt((n + m) / (n * m));
}
