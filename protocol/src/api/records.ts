/** The answers about stored log records. */

import * as v from 'valibot';
import { anyJson, anyObject, flag, text, time, whole } from './values.ts';

export const LEVEL = v.picklist(['trace', 'debug', 'info', 'warn', 'error', 'fatal']);
export type Level = v.InferOutput<typeof LEVEL>;

export const RECORD = v.object({
  /** Unique and permanent. Ids compare as text in order of arrival. */
  id: text,
  /** RFC 3339 in UTC with nine decimals: the event time, else the observed time, else the arrival time. */
  time,
  /** The observed time, else the arrival time. */
  observedTime: time,
  service: text,
  level: LEVEL,
  severityNumber: whole,
  severityText: text,
  body: anyJson,
  /** The fields of a body that is JSON or logfmt text, and the message among them. */
  bodyFields: v.optional(anyObject()),
  bodyMessage: v.optional(text),
  attributes: anyObject(),
  resource: anyObject(),
  scope: v.object({ name: text, version: text, attributes: anyObject() }),
  traceId: v.optional(text),
  spanId: v.optional(text),
  eventName: v.optional(text),
  flags: v.optional(whole),
  droppedAttributesCount: v.optional(whole),
});
export type LogRecord = v.InferOutput<typeof RECORD>;

export const SCAN_REPORT = v.object({
  /** Present when damaged blocks were left out of the answer. */
  unreadableBlocks: v.optional(whole),
});
export type ScanReport = v.InferOutput<typeof SCAN_REPORT>;

export const LOGS = v.object({
  records: v.array(RECORD),
  /** The `cursor` of the next page, or null on the last one. */
  next: v.nullable(text),
  /** Pass it as `after` to `/api/v1/tail` to get exactly the records that this answer could not have seen. */
  tail: text,
  ...SCAN_REPORT.entries,
});
export type LogsResponse = v.InferOutput<typeof LOGS>;

export const CONTEXT = v.object({
  before: v.array(RECORD),
  record: RECORD,
  after: v.array(RECORD),
  ...SCAN_REPORT.entries,
});
/** Both lists are oldest first. */
export type ContextResponse = v.InferOutput<typeof CONTEXT>;

/** The data of each server-sent event of `/api/v1/tail`, by event name. */
export interface TailEvents {
  /** In order of arrival. */
  logs: LogRecord[];
  /** Matching records that were left out, because of `rate` or because the reader fell too far behind. */
  skipped: { count: number };
}

export const DELETION = v.object({
  matched: whole,
  deleted: whole,
  /** After a dry run: pass it as `confirm` to delete the records that were counted. */
  confirm: v.nullable(text),
  ...SCAN_REPORT.entries,
});
export type DeletionResponse = v.InferOutput<typeof DELETION>;

export const TABLE_STEP = v.object({
  table: text,
  added: whole,
  /** For the next request. */
  cursor: anyObject<object>(),
  /** Whether the table has caught up with what was stored when this pass began. */
  isCurrent: flag,
});
/** The answer to one request of `POST /api/v1/tables`. */
export type TableStep = v.InferOutput<typeof TABLE_STEP>;
