// OTLP requests for tests, and the reference codec: code generated from OpenTelemetry's own .proto files.
import { createRequire } from 'node:module';

const { opentelemetry } = createRequire(import.meta.url)('otlp-reference/build/src/generated/root.js');
const { logs, trace, metrics } = opentelemetry.proto.collector;
const { ExportLogsServiceResponse } = logs.v1;

export const SIGNALS = {
  logs: {
    Request: logs.v1.ExportLogsServiceRequest,
    levels: ['resourceLogs', 'scopeLogs', 'logRecords'],
    method: '/opentelemetry.proto.collector.logs.v1.LogsService/Export',
  },
  traces: {
    Request: trace.v1.ExportTraceServiceRequest,
    levels: ['resourceSpans', 'scopeSpans', 'spans'],
    method: '/opentelemetry.proto.collector.trace.v1.TraceService/Export',
  },
  metrics: {
    Request: metrics.v1.ExportMetricsServiceRequest,
    levels: ['resourceMetrics', 'scopeMetrics', 'metrics'],
    method: '/opentelemetry.proto.collector.metrics.v1.MetricsService/Export',
  },
};

/** A JavaScript value as an AnyValue. A whole number is an integer; write `{ doubleValue }` for any other. */
export function anyValue(value) {
  if (value === null) return {};
  if (typeof value === 'string') return { stringValue: value };
  if (typeof value === 'boolean') return { boolValue: value };
  if (typeof value === 'bigint' || Number.isSafeInteger(value)) return { intValue: String(value) };
  if (typeof value === 'number') return { doubleValue: Number.isFinite(value) ? value : String(value) };
  if (value instanceof Uint8Array) return { bytesValue: Buffer.from(value).toString('base64') };
  if (Array.isArray(value)) return { arrayValue: { values: value.map(anyValue) } };
  return 'doubleValue' in value ? value : { kvlistValue: { values: keyValues(value) } };
}

export function keyValues(attributes) {
  return Object.entries(attributes).map(([key, value]) => ({ key, value: anyValue(value) }));
}

/** A LogRecord in OTLP/JSON. `fields` are added as they are. */
export function logRecord(body, attributes = {}, fields = {}) {
  return { body: anyValue(body), attributes: keyValues(attributes), ...fields };
}

/** An OTLP/JSON request with the records of one service. */
export function logsRequest(service, logRecords, resource = {}) {
  const attributes = keyValues({ 'service.name': service, ...resource });
  return { resourceLogs: [{ resource: { attributes }, scopeLogs: [{ logRecords }] }] };
}

/** An OTLP/JSON request with these spans, and no resource. */
export const spansRequest = (spans) => ({ resourceSpans: [{ scopeSpans: [{ spans }] }] });

export const nanosOf = (time) => `${new Date(time).getTime()}000000`;

const ID_KEYS = ['traceId', 'spanId', 'parentSpanId'];

function withRawIds(value) {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(withRawIds);
  return Object.fromEntries(
    Object.entries(value).map(([key, inner]) => [
      key,
      ID_KEYS.includes(key) ? inner && Buffer.from(inner, 'hex') : withRawIds(inner),
    ]),
  );
}

/** An OTLP/JSON request as protobuf, by the reference encoder. */
export function toProtobuf(request, signal = 'logs') {
  const { Request } = SIGNALS[signal];
  return Buffer.from(Request.encode(Request.fromObject(withRawIds(request))).finish());
}

/**
 * Every log record, span or metric of a protobuf request with its resource and scope, by the reference decoder,
 * defaults filled in.
 */
export function decodeRecords(bytes, signal = 'logs') {
  const { Request, levels } = SIGNALS[signal];
  const request = Request.toObject(Request.decode(bytes), { longs: String, bytes: String, defaults: true });
  return request[levels[0]].flatMap(({ [levels[1]]: scopes, ...resource }) =>
    scopes.flatMap(({ [levels[2]]: items, ...scope }) =>
      items.map((record) => ({ resource, scope, record })),
    ),
  );
}

export function decodeResponse(bytes) {
  return ExportLogsServiceResponse.toObject(ExportLogsServiceResponse.decode(Buffer.from(bytes)), {
    longs: Number,
  });
}
