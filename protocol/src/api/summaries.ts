/** The answers that sum up the matching records. */

import * as v from 'valibot';
import { LEVEL, SCAN_REPORT } from './records.ts';
import { anyJson, flag, number, text, time, whole } from './values.ts';

const levelCounts = v.object(v.entriesFromList(LEVEL.options, whole));
const valueCounts = v.array(v.object({ value: anyJson, count: whole }));
const axis = {
  stepMs: whole,
  /** The start of each bucket. */
  times: v.array(time),
};

export const COUNT = v.object({
  total: whole,
  /** Largest first. Records without the field are the group whose value is null. */
  groups: v.optional(valueCounts),
  /** Records in groups beyond `limit`. Present when there are any. */
  other: v.optional(whole),
  ...SCAN_REPORT.entries,
});
export type CountResponse = v.InferOutput<typeof COUNT>;

const BUCKET = v.object({
  /** The bucket's start, a multiple of `stepMs` since 1970. */
  time,
  count: whole,
  levels: levelCounts,
});
export type HistogramBucket = v.InferOutput<typeof BUCKET>;

export const HISTOGRAM = v.object({
  total: whole,
  stepMs: whole,
  /** Oldest first and without gaps. Empty when the range is open and no record can be in it. */
  buckets: v.array(BUCKET),
  /** Only if it was asked for. */
  asOf: v.optional(text),
  ...SCAN_REPORT.entries,
});
export type HistogramResponse = v.InferOutput<typeof HISTOGRAM>;

export const SERIES = v.object({
  ...axis,
  /** Those with most numbers first. `value` is that of `by`; a point is null where its bucket has no number. */
  series: v.array(v.object({ value: anyJson, count: whole, points: v.array(v.nullable(number)) })),
  otherSeries: whole,
  ...SCAN_REPORT.entries,
});
export type SeriesResponse = v.InferOutput<typeof SERIES>;

const SAMPLING = v.object({
  /** Matching records, exactly. */
  total: whole,
  sampled: v.pipe(whole, v.description('When less than total, the other counts are estimates')),
});
/** When `sampled` is less than `total`, the answer's other counts are estimates, scaled up from that many records. */
export type Sampling = v.InferOutput<typeof SAMPLING>;

const FIELD = v.object({
  /** As a query names it, before any quoting. */
  name: text,
  /** Records that have it. */
  count: whole,
  /** Whether every value seen is a number, or one sent as text. */
  numeric: flag,
  /** Different values seen. Long and empty ones are left out, here and in `values`. */
  distinct: whole,
  /** Most common first. */
  values: valueCounts,
});
export type FieldSummary = v.InferOutput<typeof FIELD>;

export const FIELDS = v.object({
  ...SAMPLING.entries,
  /** Most common first. `service` and `level` are not among them: `count` gives those exactly. */
  fields: v.array(FIELD),
  /** How many more there are, beyond `limit`. */
  otherFields: whole,
  ...SCAN_REPORT.entries,
});
export type FieldsResponse = v.InferOutput<typeof FIELDS>;

const PATTERN = v.object({
  /** The fixed text; something that varies stands between each two parts. Null for bodies that are not text. */
  parts: v.nullable(v.array(text)),
  /** Finds the records of this pattern, and any others that fit it too. */
  query: v.nullable(text),
  count: whole,
  levels: levelCounts,
  /** For each of `times`. */
  counts: v.array(whole),
});
export type MessagePattern = v.InferOutput<typeof PATTERN>;

export const PATTERNS = v.object({
  ...SAMPLING.entries,
  ...axis,
  patterns: v.array(PATTERN),
  otherPatterns: whole,
  ...SCAN_REPORT.entries,
});
export type PatternsResponse = v.InferOutput<typeof PATTERNS>;
