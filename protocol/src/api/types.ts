/** The JSON that the HTTP API returns. */

export type * from './device-types.ts';

export type Level = 'trace' | 'debug' | 'info' | 'warn' | 'error' | 'fatal';

export type JsonValue = string | number | boolean | null | JsonValue[] | JsonObject;
export type JsonObject = { [key: string]: JsonValue };

export interface LogRecord {
  /** Unique and permanent. Ids compare as text in order of arrival. */
  id: string;
  /** RFC 3339 in UTC with nine decimals: the event time, else the observed time, else the arrival time. */
  time: string;
  /** The observed time, else the arrival time. */
  observedTime: string;
  service: string;
  level: Level;
  severityNumber: number;
  severityText: string;
  body: JsonValue;
  /** The fields of a body that is JSON or logfmt text, and the message among them. */
  bodyFields?: JsonObject;
  bodyMessage?: string;
  attributes: JsonObject;
  resource: JsonObject;
  scope: { name: string; version: string; attributes: JsonObject };
  traceId?: string;
  spanId?: string;
  eventName?: string;
  flags?: number;
  droppedAttributesCount?: number;
}

export interface ScanReport {
  /** Present when damaged blocks were left out of the answer. */
  unreadableBlocks?: number;
}

export interface LogsResponse extends ScanReport {
  records: LogRecord[];
  /** The `cursor` of the next page, or null on the last one. */
  next: string | null;
  /** Pass it as `after` to `/api/v1/tail` to get exactly the records that this answer could not have seen. */
  tail: string;
}

export interface DeletionResponse extends ScanReport {
  matched: number;
  deleted: number;
  /** After a dry run: pass it as `confirm` to delete the records that were counted. */
  confirm: string | null;
}

export type RemovalCause = 'age' | 'size' | 'query';

/** What a token is for. */
export type Right = 'ingest' | 'read' | 'admin';

export interface SessionResponse {
  hasLogin: boolean;
  /** Null until the caller has signed in. */
  right: Right | null;
}

export interface CountResponse extends ScanReport {
  total: number;
  /** Largest first. Records without the field are the group whose value is null. */
  groups?: { value: JsonValue; count: number }[];
  /** Records in groups beyond `limit`. Present when there are any. */
  other?: number;
}

export interface HistogramBucket {
  /** The bucket's start, a multiple of `stepMs` since 1970. */
  time: string;
  count: number;
  levels: Record<Level, number>;
}

export interface HistogramResponse extends ScanReport {
  total: number;
  stepMs: number;
  /** Oldest first and without gaps. Empty when the range is open and no record can be in it. */
  buckets: HistogramBucket[];
}

/** When `sampled` is less than `total`, the answer's other counts are estimates, scaled up from that many records. */
export interface Sampling {
  /** Matching records, exactly. */
  total: number;
  sampled: number;
}

export interface FieldSummary {
  /** As a query names it, before any quoting. */
  name: string;
  /** Records that have it. */
  count: number;
  /** Whether every value seen is a number, or one sent as text. */
  numeric: boolean;
  /** Different values seen. Long and empty ones are left out, here and in `values`. */
  distinct: number;
  /** Most common first. */
  values: { value: JsonValue; count: number }[];
}

export interface FieldsResponse extends Sampling, ScanReport {
  /** Most common first. `service` and `level` are not among them: `count` gives those exactly. */
  fields: FieldSummary[];
  /** How many more there are, beyond `limit`. */
  otherFields: number;
}

export interface MessagePattern {
  /** The fixed text; something that varies stands between each two parts. Null for bodies that are not text. */
  parts: string[] | null;
  /** Finds the records of this pattern, and any others that fit it too. */
  query: string | null;
  count: number;
  levels: Record<Level, number>;
  /** For each of `times`. */
  counts: number[];
}

export interface PatternsResponse extends Sampling, ScanReport {
  stepMs: number;
  /** The start of each bucket. */
  times: string[];
  patterns: MessagePattern[];
  otherPatterns: number;
}

export interface SeriesResponse extends ScanReport {
  stepMs: number;
  /** The start of each bucket. */
  times: string[];
  /** Those with most numbers first. `value` is that of `by`; a point is null where its bucket has no number. */
  series: { value: JsonValue; count: number; points: (number | null)[] }[];
  otherSeries: number;
}

/** Both lists are oldest first. */
export interface ContextResponse extends ScanReport {
  before: LogRecord[];
  record: LogRecord;
  after: LogRecord[];
}

/** The data of each server-sent event of `/api/v1/tail`, by event name. */
export interface TailEvents {
  /** In order of arrival. */
  logs: LogRecord[];
  /** Matching records that were left out, because of `rate` or because the reader fell too far behind. */
  skipped: { count: number };
}

export type CheckpointStatus = 'DONE' | 'IN_PROGRESS' | 'FAILED' | 'SKIPPED';

export interface Checkpoint {
  service: string;
  name: string;
  status: CheckpointStatus;
  /** From 0 to 100. */
  progress: number | null;
  note: string | null;
  /** Left out when asked for with `data=false`. */
  data?: JsonValue;
  /** Where `data` stands for values that JSON lacks, which the SDK's `load` restores. */
  types?: JsonValue;
  /** When it was written, by the writer's clock. */
  updatedAt: string;
  /** The same in nanoseconds since 1970. */
  version: string;
}

export interface CheckpointsResponse {
  checkpoints: Checkpoint[];
  next: string | null;
}

/** An item of a `checkpoints` event of `/api/v1/checkpoints/tail`. */
export type CheckpointChange = Checkpoint | { service: string; name: string; deleted: true };

/** The answer to one request of `POST /api/v1/tables`. */
export interface TableStep {
  table: string;
  added: number;
  /** For the next request. */
  cursor: object;
  /** Whether the table has caught up with what was stored when this pass began. */
  isCurrent: boolean;
}

export type Signal = 'logs' | 'traces' | 'metrics';

export interface ReceivedCounts {
  requests: number;
  /** Log records. */
  records: number;
  spans: number;
  dataPoints: number;
  /** Single records left out of accepted requests, by cause. */
  rejectedRecords: Record<string, number>;
  /** Whole requests, by cause. */
  refusedRequests: Record<string, number>;
}

export type DropCause = 'backlog_full' | 'refused' | 'rejected' | 'too_large' | 'lost';

/** How one signal fares on its way to one target. A record is a log record, a span or a data point. */
export interface TargetStatus {
  name: string;
  signal: Signal;
  /** Without credentials or a query string. */
  url: string;
  protocol: string;
  /** `held` waits for a change of settings, here or at the target. `stopped` has no process to forward for it. */
  state: 'ok' | 'retrying' | 'held' | 'stopped';
  backlog: { records: number; bytes: number; maxBytes: number };
  /** How long the oldest record of the backlog has waited. */
  lagSeconds: number;
  /** This and the next two count from when the target was added. */
  sent: number;
  /** Left out by the target's query. */
  filtered: number;
  dropped: Partial<Record<DropCause, number>>;
  sentPerSecond: number;
  lastError: { message: string; time: string } | null;
}

export interface StatusResponse {
  version: string;
  roles: string[];
  /** Where senders reach this process, as seen from its own machine. Null for a listener that is off. */
  endpoints: { dashboard: string; otlpHttp: string | null; otlpGrpc: string | null };
  /** Postgres's URL, without the password. */
  database: string;
  /** Messages in the stream that are not stored yet. Null while NATS or Postgres is away. */
  pending: number | null;
  /** How long the oldest of them has waited. */
  lagSeconds: number | null;
  /** The stream of logs. Null while NATS is away. */
  stream: { bytes: number; maxBytes: number } | null;
  /** Postgres's size of the log tables with their indexes. This and the next three are null while it is away. */
  storedBytes: number | null;
  storedRecords: number | null;
  blocks: number | null;
  /** Messages that could not be stored and are kept in the table `lanner.set_aside`. */
  setAside: number | null;
  /** Records that were taken out, by cause. */
  removed: Partial<Record<RemovalCause, number>> | null;
  /** This process's limits. Null is none. */
  retention: { maxAgeSeconds: number | null; maxBytes: number | null };
  /** Counted by this process since it started. */
  received: ReceivedCounts;
  /** Log records through this process, over the last few seconds. */
  rates: { receivedPerSecond: number; storedPerSecond: number };
  /** Damaged blocks that this process has come upon. */
  unreadableBlocks: number;
  /** One for each target and signal. Null while NATS is away. */
  targets: TargetStatus[] | null;
  /** Work under way in this process. */
  active: { queries: number; tails: number; bytesInFlight: number };
  /** Why a server cannot be used, or null when it can. */
  problems: { postgres: string | null; nats: string | null; writer: string | null };
}

export interface ErrorResponse {
  error: {
    code: string;
    message: string;
    /** For a query error: the offset in `q`, in UTF-16 code units from 0. */
    position?: number;
  };
}
