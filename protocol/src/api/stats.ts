/** The answers that add records up, compare them, or mend a search. */

import * as v from 'valibot';
import { LEVEL, SCAN_REPORT } from './records.ts';
import { anyJson, number, text, time, whole } from './values.ts';

const ROW = v.object({
  /** By field. Null for records without it. */
  by: v.record(text, anyJson),
  /** By measure, as it was asked. Each is a number or null, apart from `last`, which is any value. */
  values: v.record(text, anyJson),
  /** With a step: the same for each of `times`. */
  points: v.optional(v.record(text, v.array(anyJson))),
  records: whole,
});
export type StatsRow = v.InferOutput<typeof ROW>;

export const STATS = v.object({
  rows: v.array(ROW),
  otherRows: whole,
  stepMs: v.optional(whole),
  times: v.optional(v.array(time)),
  /** The measures of which some figure is not exact, each with its relative error. */
  approximate: v.optional(v.record(text, number)),
  ...SCAN_REPORT.entries,
});
export type StatsResponse = v.InferOutput<typeof STATS>;

/** Of the records of each side, from 0 to 1. */
const SHARES = { share: number, baselineShare: number };

export const COMPARISON = v.object({
  total: whole,
  baselineTotal: whole,
  /** When less than its total, that side's shares are estimates. */
  sampled: whole,
  baselineSampled: whole,
  /** All three lists have the most telling first. */
  fields: v.array(v.object({ name: text, value: anyJson, ...SHARES })),
  patterns: v.array(v.object({ parts: v.array(text), query: text, level: LEVEL, ...SHARES })),
  /** Fields with many different numbers, which are higher or lower. */
  numbers: v.array(v.object({ name: text, median: number, baselineMedian: number })),
  ...SCAN_REPORT.entries,
});
export type ComparisonResponse = v.InferOutput<typeof COMPARISON>;

const CORRECTION = v.object({
  /** These two take the place of the search's. */
  q: text,
  regex: text,
  reason: text,
  /** Never 0. */
  count: whole,
});
export type Correction = v.InferOutput<typeof CORRECTION>;

export const CORRECTIONS = v.object({ corrections: v.array(CORRECTION), ...SCAN_REPORT.entries });
export type CorrectionsResponse = v.InferOutput<typeof CORRECTIONS>;
