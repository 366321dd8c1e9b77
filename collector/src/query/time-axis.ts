import { formatInstant } from '../otlp/time.ts';
import type { Range } from './match.ts';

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

/** Equal buckets of time. */
export interface TimeAxis {
  startMs: number;
  stepMs: number;
  buckets: number;
}

export interface TimeSpan {
  firstMs: number;
  lastMs: number;
}

/**
 * At most `maxBuckets` round steps over the range. An open end reaches as far as `data` does, and a range
 * that has only a start reaches at least to now.
 */
export function axisFor({ since, until }: Range, data: TimeSpan | undefined, maxBuckets: number): TimeAxis {
  const firstMs = Math.max(0, since?.ms ?? data?.firstMs ?? Infinity);
  const openEndMs = Math.max(data?.lastMs ?? -1, since ? Date.now() : -1);
  const lastMs = until ? until.ms - (until.ns === 0 ? 1 : 0) : openEndMs;
  if (lastMs < firstMs) return { startMs: 0, stepMs: SECOND, buckets: 0 };
  const bucketsAt = (step: number): number => Math.floor(lastMs / step) - Math.floor(firstMs / step) + 1;
  let stepMs = STEPS_MS.find((step) => bucketsAt(step) <= maxBuckets) ?? STEPS_MS[STEPS_MS.length - 1];
  while (bucketsAt(stepMs) > maxBuckets) stepMs *= 2;
  return { startMs: firstMs - (firstMs % stepMs), stepMs, buckets: bucketsAt(stepMs) };
}

export function bucketOf({ startMs, stepMs }: TimeAxis, ms: number): number {
  return Math.floor((ms - startMs) / stepMs);
}

/** The start of each bucket. */
export function timesOf({ startMs, stepMs, buckets }: TimeAxis): string[] {
  return Array.from({ length: buckets }, (_, bucket) => formatInstant(startMs + bucket * stepMs, 0));
}
