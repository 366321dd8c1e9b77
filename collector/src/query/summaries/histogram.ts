import type { HistogramBucket, HistogramResponse } from '@lanner/protocol/api-types';
import { LEVELS } from '@lanner/protocol/otlp';
import { fittedAxis } from '../find-page.ts';
import type { Filter } from '../match.ts';
import { type Reading, scan } from '../scan.ts';
import { bucketOf, timesOf } from '../time-axis.ts';

export function noLevels(): HistogramBucket['levels'] {
  return { trace: 0, debug: 0, info: 0, warn: 0, error: 0, fatal: 0 };
}

/** Counts matches by time and level. */
export async function histogram(
  reading: Reading,
  asked: Filter,
  maxBuckets: number,
): Promise<HistogramResponse> {
  const { axis, filter } = await fittedAxis(reading, asked, maxBuckets);
  const buckets = timesOf(axis).map((time): HistogramBucket => ({ time, count: 0, levels: noLevels() }));
  let total = 0;
  const add = (bucket: number, rank: number, records: number): void => {
    buckets[bucket].count += records;
    buckets[bucket].levels[LEVELS[rank]] += records;
    total += records;
  };
  if (buckets.length > 0) {
    await scan(reading, {
      filter,
      order: 'any',
      goal: () => ({ kind: 'histogram', axis }),
      isByLevel: true,
      takeSummary: ({ firstMs, lastMs }, levelCounts) => {
        if (bucketOf(axis, firstMs) !== bucketOf(axis, lastMs)) return false;
        for (const [rank, records] of levelCounts.entries()) add(bucketOf(axis, firstMs), rank, records);
        return true;
      },
      takeFound: (_, { tally }) => {
        for (const [cell, records] of tally)
          add(Math.floor(Number(cell) / LEVELS.length), Number(cell) % LEVELS.length, records);
      },
    });
  }
  return { total, stepMs: axis.stepMs, buckets };
}
