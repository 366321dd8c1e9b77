import type { StatsRow } from '@lanner/protocol/api-types';
import { clip, oneLine } from '../text/readable.ts';
import { formatCell, groupLabel, LABEL_CHARACTERS } from './cells.ts';
import { describeMeasure, type Question } from './question.ts';

export const BY_NAME = new Intl.Collator('en', { numeric: true });

/** One line of a chart. */
export interface Curve {
  /** Names it in the address's `hide`. */
  key: string;
  row: StatsRow;
  label: string;
  /** Its figure over the whole range. */
  overall: string;
  points: (number | null)[];
  /** Its points without the gaps. */
  numbers: number[];
}

/** By name, so that a curve keeps its colour and place while the figures of a live chart change. */
export function curvesOf(rows: StatsRow[], question: Question, measure: string): Curve[] {
  const isNone = ({ row }: Curve): number => Number(Object.values(row.by).includes(null));
  // By all measures, so that a group has one colour in all of their charts.
  const isDrawn = ({ points = {} }: StatsRow): boolean =>
    Object.values(points)
      .flat()
      .some((point) => typeof point === 'number');
  return rows
    .filter(isDrawn)
    .map((row): Curve => {
      const points = (row.points?.[measure] ?? []).map((point) => (typeof point === 'number' ? point : null));
      return {
        key: clip(
          question.by.map((name) => JSON.stringify(row.by[name])).join() || 'null',
          LABEL_CHARACTERS * 2,
        ),
        row,
        label: groupLabel(question, row) || oneLine(describeMeasure(measure), LABEL_CHARACTERS),
        overall: formatCell(question, measure, row.values[measure]),
        points,
        numbers: points.filter((point) => point !== null),
      };
    })
    .sort((a, b) => isNone(a) - isNone(b) || BY_NAME.compare(a.label, b.label));
}

/** The bucket nearest to `index` in which any of the curves has a point, so that sparse data is easy to point at. */
export function nearestFilled(curves: Curve[], index: number): number | undefined {
  const length = curves[0]?.points.length ?? 0;
  for (let distance = 0; distance < length; distance++) {
    const found = [index - distance, index + distance].find((at) =>
      curves.some(({ points }) => typeof points[at] === 'number'),
    );
    if (found !== undefined) return found;
  }
  return undefined;
}
