import { MAX_STATS_STEPS } from '../limits.ts';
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

export class TooManyStepsError extends Error {}

/** An open end reaches as far as `data` does, and a range that has only a start reaches at least to now. */
function reachOf({ since, until }: Range, data: TimeSpan | undefined): TimeSpan {
  const openEndMs = Math.max(data?.lastMs ?? -1, since ? Date.now() : -1);
  return {
    firstMs: Math.max(0, since?.ms ?? data?.firstMs ?? Infinity),
    lastMs: until ? until.ms - (until.ns === 0 ? 1 : 0) : openEndMs,
  };
}

function axisOver({ firstMs, lastMs }: TimeSpan, stepMs: number): TimeAxis {
  if (lastMs < firstMs) return { startMs: 0, stepMs, buckets: 0 };
  const buckets = Math.floor(lastMs / stepMs) - Math.floor(firstMs / stepMs) + 1;
  return { startMs: firstMs - (firstMs % stepMs), stepMs, buckets };
}

/** At most `maxBuckets` round steps over the range. */
export function axisFor(range: Range, data: TimeSpan | undefined, maxBuckets: number): TimeAxis {
  const reach = reachOf(range, data);
  if (reach.lastMs < reach.firstMs) return axisOver(reach, SECOND);
  const fits = (step: number): boolean => axisOver(reach, step).buckets <= maxBuckets;
  let stepMs = STEPS_MS.find(fits) ?? STEPS_MS[STEPS_MS.length - 1];
  while (!fits(stepMs)) stepMs *= 2;
  return axisOver(reach, stepMs);
}

export function axisWithStep(range: Range, data: TimeSpan | undefined, stepMs: number): TimeAxis {
  const axis = axisOver(reachOf(range, data), stepMs);
  if (axis.buckets <= MAX_STATS_STEPS) return axis;
  throw new TooManyStepsError(
    `"step" gives ${axis.buckets} steps, and the limit is ${MAX_STATS_STEPS}. Use a longer step, or auto, or a shorter time range.`,
  );
}

export function bucketOf({ startMs, stepMs }: TimeAxis, ms: number): number {
  return Math.floor((ms - startMs) / stepMs);
}

/** The start of each bucket. */
export function timesOf({ startMs, stepMs, buckets }: TimeAxis): string[] {
  return Array.from({ length: buckets }, (_, bucket) => formatInstant(startMs + bucket * stepMs, 0));
}
