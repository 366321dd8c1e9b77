import type { HistogramBucket, HistogramResponse } from '../api/types.ts';
import { LEVELS } from '../otlp/level.ts';
import { formatInstant } from '../otlp/time.ts';
import type { Filter } from './match.ts';
import { type Reading, scan } from './scan.ts';

const SECOND = 1000;
const MINUTE = 60 * SECOND;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;

/** Steps that read well on an axis. */
const STEPS_MS = [
  ...[1, 2, 5, 10, 20, 50, 100, 200, 500],
  ...[SECOND, MINUTE].flatMap((unit) => [1, 2, 5, 10, 15, 30].map((step) => step * unit)),
  ...[1, 2, 3, 6, 12].map((hours) => hours * HOUR),
  ...[1, 2, 7, 14, 30, 90, 180, 365].map((days) => days * DAY),
];

/** Counts matches by time and level, in at most `maxBuckets` equal steps. An open end reaches as far as the data. */
export async function histogram(
  reading: Reading,
  filter: Filter,
  maxBuckets: number,
): Promise<HistogramResponse> {
  const { since, until } = filter.range;
  const stored = since && until ? undefined : await reading.snapshot.timeSpan();
  const firstMs = Math.max(0, since?.ms ?? stored?.firstMs ?? Infinity);
  const openEndMs = Math.max(stored?.lastMs ?? -1, since ? Date.now() : -1);
  const lastMs = until ? until.ms - (until.ns === 0 ? 1 : 0) : openEndMs;
  if (lastMs < firstMs) return { total: 0, stepMs: SECOND, buckets: [] };

  const bucketsAt = (step: number): number => Math.floor(lastMs / step) - Math.floor(firstMs / step) + 1;
  let stepMs = STEPS_MS.find((step) => bucketsAt(step) <= maxBuckets) ?? STEPS_MS[STEPS_MS.length - 1];
  while (bucketsAt(stepMs) > maxBuckets) stepMs *= 2;
  const startMs = firstMs - (firstMs % stepMs);
  const buckets = Array.from({ length: bucketsAt(stepMs) }, (_, number): HistogramBucket => {
    const levels = { trace: 0, debug: 0, info: 0, warn: 0, error: 0, fatal: 0 };
    return { time: formatInstant(startMs + number * stepMs, 0), count: 0, levels };
  });

  let total = 0;
  const add = (bucket: number, rank: number, records: number): void => {
    buckets[bucket].count += records;
    buckets[bucket].levels[LEVELS[rank]] += records;
    total += records;
  };
  const bucketOf = (ms: number): number => Math.floor((ms - startMs) / stepMs);
  await scan(reading, {
    filter,
    order: 'any',
    goal: () => ({ kind: 'histogram', startMs, stepMs }),
    takeSummary: (block, levelCounts) => {
      if (bucketOf(block.firstMs) !== bucketOf(block.lastMs)) return false;
      for (const [rank, records] of levelCounts.entries()) add(bucketOf(block.firstMs), rank, records);
      return true;
    },
    takeFound: (_, { tally }) => {
      for (const [cell, records] of tally) {
        add(Math.floor(Number(cell) / LEVELS.length), Number(cell) % LEVELS.length, records);
      }
    },
  });
  return { total, stepMs, buckets };
}
