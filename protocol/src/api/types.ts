/** The types of the HTTP API's JSON. Only types, so that valibot stays out of the bundles of those who use them. */

export type { Checkpoint, CheckpointChange, CheckpointStatus, CheckpointsResponse } from './checkpoints.ts';
export type {
  BridgeCommand,
  BridgeReport,
  Device,
  DeviceCommand,
  DevicePin,
  DeviceReport,
  DevicesResponse,
} from './devices.ts';
export type { ErrorResponse } from './outcomes.ts';
export type {
  ContextResponse,
  DeletionResponse,
  Level,
  LogRecord,
  LogsResponse,
  ScanReport,
  TableStep,
  TailEvents,
} from './records.ts';
export type { Board, BoardsResponse, Panel, SavedSearch, SavedSearchesResponse } from './saved.ts';
export type { Right, SessionResponse } from './session.ts';
export type {
  ComparisonResponse,
  Correction,
  CorrectionsResponse,
  StatsResponse,
  StatsRow,
} from './stats.ts';
export type {
  DropCause,
  ReceivedCounts,
  RemovalCause,
  Signal,
  SignalStatus,
  StatusResponse,
  TargetStatus,
} from './status.ts';
export type {
  CountResponse,
  FieldSummary,
  FieldsResponse,
  HistogramBucket,
  HistogramResponse,
  MessagePattern,
  PatternsResponse,
  Sampling,
  SeriesResponse,
} from './summaries.ts';
export type {
  DurationsResponse,
  Edge,
  NodeKind,
  RequestFigures,
  ServiceSummary,
  ServicesResponse,
  Span,
  SpanEvent,
  SpanKind,
  SpanLink,
  SpanStatus,
  SpansResponse,
  TraceResponse,
  TraceSummary,
  TracesResponse,
} from './traces.ts';
export type { JsonObject, JsonValue } from './values.ts';
