import type { JsonValue, SeriesResponse } from '@lanner/protocol/api-types';
import { clip, oneLine, textOf } from '../../ui/text/readable.ts';

const LABEL_CHARACTERS = 120;

const BY_NAME = new Intl.Collator('en', { numeric: true });

/** One line of a chart. */
export interface Curve {
  /** Names it in the address's `hide`. */
  key: string;
  /** That of the field which the chart is split by. */
  value: JsonValue;
  label: string;
  /** How many numbers it was made from. */
  count: number;
  points: (number | null)[];
  /** Its points without the gaps. */
  numbers: number[];
}

/** By name, so that a curve keeps its colour and place while the counts of a live chart change. */
export function curvesOf({ series }: SeriesResponse, field: string, by: string): Curve[] {
  const labelOf = (value: JsonValue): string => {
    if (!by) return field;
    return value === null ? `(no ${by})` : textOf(value) || '""';
  };
  return series
    .map(({ value, count, points }) => ({
      key: clip(JSON.stringify(value), LABEL_CHARACTERS * 2),
      value,
      label: oneLine(labelOf(value), LABEL_CHARACTERS),
      count,
      points,
      numbers: points.filter((point) => point !== null),
    }))
    .sort((a, b) => Number(a.value === null) - Number(b.value === null) || BY_NAME.compare(a.label, b.label));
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
