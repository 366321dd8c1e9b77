import type { JsonValue, SeriesResponse } from '@lanner/protocol/api-types';
import { MAX_GROUP_BYTES, MAX_SERIES_FIGURES } from '../../limits.ts';
import { findFirst } from '../find-page.ts';
import type { Filter } from '../match.ts';
import { type Reading, scan } from '../scan.ts';
import { axisFor, type TimeSpan, timesOf } from '../time-axis.ts';
import { TooManyGroupsError } from './count.ts';
import { addMeasure, type Measure, type Measures, measureIn, percentileOf } from './measures.ts';

const FIGURES = {
  avg: ({ sum, count }: Measure) => sum / count,
  min: ({ min }: Measure) => min,
  max: ({ max }: Measure) => max,
  sum: ({ sum }: Measure) => sum,
  count: ({ count }: Measure) => count,
};

/** A name, or a percentile from 0 to 100. */
export type Aggregate = keyof typeof FIGURES | number;

export function parseAggregate(text: string): Aggregate | undefined {
  if (Object.hasOwn(FIGURES, text)) return text as keyof typeof FIGURES;
  return /^p(?:100|\d\d?(?:\.\d{1,3})?)$/.test(text) ? Number(text.slice(1)) : undefined;
}

export interface SeriesRequest {
  filter: Filter;
  field: string;
  by: string | undefined;
  aggregate: Aggregate;
  limit: number;
  maxBuckets: number;
}

/** A numeric field over time, one series for each of the most common values of `by`. */
export async function series(reading: Reading, request: SeriesRequest): Promise<SeriesResponse> {
  const { field, by, aggregate, limit, maxBuckets } = request;
  const { query, range } = request.filter;
  const filter: Filter = {
    query: { kind: 'and', parts: [query, { kind: 'field', name: field, test: { kind: 'exists' } }] },
    range,
  };
  const axis = axisFor(
    range,
    range.since && range.until ? undefined : await spanOfMatches(reading, filter),
    maxBuckets,
  );
  const forPercentile = typeof aggregate === 'number';
  const measures: Measures = new Map();
  let [figures, groupBytes] = [0, 0];
  await scan(reading, {
    filter,
    order: 'any',
    goal: () => ({ kind: 'series', field, by, axis, forPercentile }),
    takeFound: (_, found) => {
      for (const [group, buckets] of found.measures ?? []) {
        if (!measures.has(group)) groupBytes += group.length;
        for (const [bucket, measure] of buckets) {
          const into = measureIn(measures, group, bucket, forPercentile);
          figures -= sizeOf(into);
          addMeasure(into, measure);
          figures += sizeOf(into);
        }
      }
      if (figures <= MAX_SERIES_FIGURES && groupBytes <= MAX_GROUP_BYTES) return;
      throw new TooManyGroupsError(
        'The chart has too many values. Split it by a field with fewer, or narrow the query.',
      );
    },
  });

  const figureOf =
    typeof aggregate === 'number'
      ? (measure: Measure) => percentileOf(measure, aggregate)
      : FIGURES[aggregate];
  const ranked = [...measures]
    .map(([json, buckets]) => ({
      json,
      buckets,
      count: [...buckets.values()].reduce((sum, { count }) => sum + count, 0),
    }))
    .sort((a, b) => b.count - a.count || (a.json < b.json ? -1 : 1));
  const times = timesOf(axis);
  const shown = ranked.slice(0, limit).map(({ json, buckets, count }) => {
    const points = times
      .map((_, bucket) => buckets.get(bucket))
      .map((measure) => (measure ? figureOf(measure) : null));
    return { value: JSON.parse(json) as JsonValue, count, points };
  });
  return { stepMs: axis.stepMs, times, series: shown, otherSeries: ranked.length - shown.length };
}

/** Roughly in numbers held. */
function sizeOf({ count, bins }: Measure): number {
  return count === 0 ? 0 : 4 + (bins?.size ?? 0);
}

/** A run of a few seconds, long ago, must fill the chart and not be a dot in all of time. */
async function spanOfMatches(reading: Reading, filter: Filter): Promise<TimeSpan | undefined> {
  const [first] = await findFirst(reading, { filter, order: 'asc', limit: 1 });
  const [last] = first ? await findFirst(reading, { filter, order: 'desc', limit: 1 }) : [];
  return last && { firstMs: first.hit.ms, lastMs: last.hit.ms };
}
