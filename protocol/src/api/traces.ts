/** The answers about stored spans. */

import * as v from 'valibot';
import { LOGS, RECORD, SCAN_REPORT } from './records.ts';
import { anyObject, flag, number, text, time, whole } from './values.ts';

const SPAN_KIND = v.picklist(['unspecified', 'internal', 'server', 'client', 'producer', 'consumer']);
export type SpanKind = v.InferOutput<typeof SPAN_KIND>;

const SPAN_STATUS = v.picklist(['unset', 'ok', 'error']);
export type SpanStatus = v.InferOutput<typeof SPAN_STATUS>;

const SPAN_EVENT = v.object({
  time,
  name: text,
  attributes: anyObject(),
  droppedAttributesCount: v.optional(whole),
});
export type SpanEvent = v.InferOutput<typeof SPAN_EVENT>;

const SPAN_LINK = v.object({
  traceId: text,
  spanId: text,
  attributes: anyObject(),
  traceState: v.optional(text),
  flags: v.optional(whole),
  droppedAttributesCount: v.optional(whole),
});
export type SpanLink = v.InferOutput<typeof SPAN_LINK>;

export const SPAN = v.object({
  /** As a log record's. */
  id: text,
  /** The start time, else the end time, else the arrival time. */
  time,
  endTime: time,
  /** 0 for a span that ends before it starts. */
  durationMs: number,
  service: text,
  name: text,
  kind: SPAN_KIND,
  status: SPAN_STATUS,
  statusMessage: v.optional(text),
  /** These two are empty for a span that came without a valid one. */
  traceId: text,
  spanId: text,
  parentSpanId: v.optional(text),
  traceState: v.optional(text),
  flags: v.optional(whole),
  attributes: anyObject(),
  resource: anyObject(),
  scope: RECORD.entries.scope,
  events: v.array(SPAN_EVENT),
  links: v.array(SPAN_LINK),
  droppedAttributesCount: v.optional(whole),
  droppedEventsCount: v.optional(whole),
  droppedLinksCount: v.optional(whole),
});
export type Span = v.InferOutput<typeof SPAN>;

export const SPANS = v.object({ ...LOGS.entries, records: v.array(SPAN) });
export type SpansResponse = v.InferOutput<typeof SPANS>;

const TRACE_SUMMARY = v.object({
  traceId: text,
  /** These two are the root's. Without a root, they are the earliest span's. */
  service: text,
  name: text,
  /** From the earliest start to the latest end. */
  time,
  durationMs: number,
  spans: whole,
  errors: whole,
  services: v.array(text),
});
export type TraceSummary = v.InferOutput<typeof TRACE_SUMMARY>;

export const TRACES = v.object({
  traces: v.array(TRACE_SUMMARY),
  /** Present when more traces matched than could be examined: the number that were. */
  examined: v.optional(whole),
  ...SCAN_REPORT.entries,
});
export type TracesResponse = v.InferOutput<typeof TRACES>;

export const TRACE = v.object({
  traceId: text,
  /** Both lists are oldest first. */
  spans: v.array(SPAN),
  logs: v.array(RECORD),
  /** Whether later spans or log records were left out. */
  truncated: flag,
  ...SCAN_REPORT.entries,
});
export type TraceResponse = v.InferOutput<typeof TRACE>;

export const DURATIONS = v.object({
  total: whole,
  errors: whole,
  stepMs: whole,
  times: v.array(time),
  /** The spans of one of the `times` that took at least `minMs` and less than `maxMs`. */
  cells: v.array(v.object({ bucket: whole, minMs: number, maxMs: number, count: whole, errors: whole })),
  /** Only if it was asked for. */
  asOf: v.optional(text),
  ...SCAN_REPORT.entries,
});
export type DurationsResponse = v.InferOutput<typeof DURATIONS>;

/** A request is a server span, a consumer span or a root. Without any, the percentiles are null. */
const REQUESTS = v.object({
  name: text,
  requests: whole,
  errors: whole,
  p50Ms: v.nullable(number),
  p95Ms: v.nullable(number),
  p99Ms: v.nullable(number),
});
export type RequestFigures = v.InferOutput<typeof REQUESTS>;

const SERVICE = v.object({
  ...REQUESTS.entries,
  /** By span name, the busiest first. */
  operations: v.array(REQUESTS),
  /** Requests of the operations that are not listed. */
  otherRequests: whole,
});
export type ServiceSummary = v.InferOutput<typeof SERVICE>;

const NODE_KIND = v.picklist(['service', 'database', 'queue', 'external']);
export type NodeKind = v.InferOutput<typeof NODE_KIND>;

const CALLS = v.object({
  calls: whole,
  errors: whole,
  /** The parameters of `/api/v1/traces` that find traces with such calls. */
  search: v.object({ q: text, through: v.optional(text) }),
});

const EDGE = v.object({
  from: text,
  to: text,
  fromKind: NODE_KIND,
  toKind: NODE_KIND,
  ...CALLS.entries,
  /** The queue between two services. It has edges of its own as well. */
  via: v.optional(text),
  /** Further calls to that service's host, for which it has no span: they did not arrive, or it does not trace them. */
  unanswered: v.optional(CALLS),
});
export type Edge = v.InferOutput<typeof EDGE>;

export const SERVICES = v.object({
  services: v.array(SERVICE),
  edges: v.array(EDGE),
  /** Below 1, the edges are estimates from this share of the traces. The services' figures are never sampled. */
  edgeSample: number,
  ...SCAN_REPORT.entries,
});
export type ServicesResponse = v.InferOutput<typeof SERVICES>;
