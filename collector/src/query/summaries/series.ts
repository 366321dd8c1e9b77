import type { SeriesResponse } from '@lanner/protocol/api-types';
import type { Filter } from '../match.ts';
import type { Reading } from '../scan.ts';
import type { Asked } from '../stats/measures.ts';
import { toThreeDigits } from '../stats/quantiles.ts';
import { stats } from '../stats/stats.ts';
import { allOf } from '../syntax.ts';
import { timesOf } from '../time-axis.ts';

const NAMES = ['avg', 'min', 'max', 'sum', 'count'] as const;

/** A name, or a percentile from 0 to 100. */
export type SeriesFigure = (typeof NAMES)[number] | number;

export function parseSeriesFigure(text: string): SeriesFigure | undefined {
  if (/^p(?:100|\d\d?(?:\.\d{1,3})?)$/.test(text)) return Number(text.slice(1));
  return NAMES.find((name) => name === text);
}

export interface SeriesRequest {
  filter: Filter;
  field: string;
  by: string | undefined;
  figure: SeriesFigure;
  limit: number;
  maxBuckets: number;
}

/** A numeric field over time, one series for each of the values of `by` that have most numbers. */
export async function series(reading: Reading, request: SeriesRequest): Promise<SeriesResponse> {
  const { filter, field, by, figure, limit, maxBuckets } = request;
  const measure: Asked =
    typeof figure === 'number'
      ? { name: 'percentile', field, percent: figure }
      : { name: figure === 'count' ? 'numbers' : figure, field };
  const { rows, otherRows, emptyRows, axis } = await stats(reading, {
    filter: {
      ...filter,
      query: allOf(filter.query, { kind: 'field', name: field, test: { kind: 'exists' } }),
    },
    measures: [{ name: 'numbers', field }, measure, { name: 'min', field }, { name: 'max', field }],
    by: by === undefined ? [] : [by],
    step: { maxBuckets },
    limit,
    maxPasses: 1,
  });
  const filled = rows.filter(({ values }) => values[0] !== null);
  const shown = filled.map(({ key, values, points: [, points, lowest, highest] = [] }) => ({
    value: JSON.parse(key || 'null'),
    count: Number(values[0]),
    points: points.map((point, at) => {
      if (typeof point !== 'number') return null;
      // This route gives a percentile to three digits, unless it is the lowest or the highest number.
      if (typeof figure !== 'number' || point === lowest[at] || point === highest[at]) return point;
      return Math.min(Number(highest[at]), Math.max(Number(lowest[at]), toThreeDigits(point)));
    }),
  }));
  const otherSeries =
    Math.max(0, rows.length + otherRows - emptyRows - shown.length) * Number(by !== undefined);
  return { stepMs: axis?.stepMs ?? 0, times: axis ? timesOf(axis) : [], series: shown, otherSeries };
}
