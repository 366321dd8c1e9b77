/** The answers about the state of the pipeline. */

import * as v from 'valibot';
import { number, text, whole } from './values.ts';

export const HEALTH = v.object({ status: text });

const REMOVAL_CAUSE = v.picklist(['age', 'size', 'query']);
export type RemovalCause = v.InferOutput<typeof REMOVAL_CAUSE>;

const DROP_CAUSE = v.picklist(['backlog_full', 'refused', 'rejected', 'too_large', 'lost']);
export type DropCause = v.InferOutput<typeof DROP_CAUSE>;

const SIGNAL = v.picklist(['logs', 'traces', 'metrics']);
export type Signal = v.InferOutput<typeof SIGNAL>;

const RECEIVED = v.object({
  requests: whole,
  /** Log records. */
  records: whole,
  spans: whole,
  dataPoints: whole,
  /** Single records left out of accepted requests, by cause. */
  rejectedRecords: v.record(text, whole),
  /** Whole requests, by cause. */
  refusedRequests: v.record(text, whole),
});
export type ReceivedCounts = v.InferOutput<typeof RECEIVED>;

export const TARGET = v.object({
  name: text,
  signal: SIGNAL,
  /** Without credentials or a query string. */
  url: text,
  protocol: text,
  /** `held` waits for a change of settings, here or at the target. `stopped` has no process to forward for it. */
  state: v.picklist(['ok', 'retrying', 'held', 'stopped']),
  backlog: v.object({ records: whole, bytes: whole, maxBytes: whole }),
  /** How long the oldest record of the backlog has waited. */
  lagSeconds: number,
  /** This and the next two count from when the target was added. */
  sent: whole,
  /** Left out by the target's query. */
  filtered: whole,
  dropped: v.record(DROP_CAUSE, whole),
  sentPerSecond: number,
  lastError: v.nullable(v.object({ message: text, time: text })),
});
/** How one signal fares on its way to one target. A record is a log record, a span or a data point. */
export type TargetStatus = v.InferOutput<typeof TARGET>;

const STORE = v.object({
  /** Messages in the stream that are not stored yet. Null while NATS or Postgres is away. */
  pending: v.nullable(whole),
  /** How long the oldest of them has waited. */
  lagSeconds: v.nullable(number),
  /** Null while NATS is away. */
  stream: v.nullable(v.object({ bytes: whole, maxBytes: whole })),
  /** Postgres's size of the tables with their indexes. This and the next three are null while it is away. */
  storedBytes: v.nullable(whole),
  storedRecords: v.nullable(whole),
  blocks: v.nullable(whole),
  /** Messages that could not be stored and are kept in the signal's table `set_aside`. */
  setAside: v.nullable(whole),
  /** Records that were taken out, by cause. */
  removed: v.nullable(v.record(REMOVAL_CAUSE, whole)),
  /** This process's limits. Null is none. */
  retention: v.object({ maxAgeSeconds: v.nullable(number), maxBytes: v.nullable(whole) }),
  /** Records through this process, over the last few seconds. */
  rates: v.object({ receivedPerSecond: number, storedPerSecond: number }),
});
export type SignalStatus = v.InferOutput<typeof STORE>;

export const STATUS = v.object({
  version: text,
  roles: v.array(text),
  /** Where senders reach this process, as seen from its own machine. Null for a listener that is off. */
  endpoints: v.object({ dashboard: text, otlpHttp: v.nullable(text), otlpGrpc: v.nullable(text) }),
  /** Postgres's URL, without the password. */
  database: text,
  /** The figures of logs, as in `signals`. */
  ...STORE.entries,
  /** One for each signal that is stored. */
  signals: v.partial(v.object({ logs: STORE, traces: STORE, metrics: STORE })),
  /** Counted by this process since it started. */
  received: RECEIVED,
  /** Damaged blocks that this process has come upon. */
  unreadableBlocks: whole,
  /** One for each target and signal. Null while NATS is away. */
  targets: v.nullable(v.array(TARGET)),
  /** Work under way in this process. */
  active: v.object({ queries: whole, tails: whole, bytesInFlight: whole }),
  /** Why a server cannot be used, or null when it can. */
  problems: v.object({ postgres: v.nullable(text), nats: v.nullable(text), writer: v.nullable(text) }),
});
export type StatusResponse = v.InferOutput<typeof STATUS>;
