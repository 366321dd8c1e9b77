// OTLP requests for tests, and the reference codec: code generated from OpenTelemetry's own .proto files.
import { createRequire } from 'node:module';

const { opentelemetry } = createRequire(import.meta.url)('otlp-reference/build/src/generated/root.js');
const { ExportLogsServiceRequest, ExportLogsServiceResponse } = opentelemetry.proto.collector.logs.v1;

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

export const nanosOf = (time) => `${new Date(time).getTime()}000000`;

/** An OTLP/JSON request as protobuf, by the reference encoder. */
export function toProtobuf(request) {
  const withRawIds = (record) => ({
    ...record,
    traceId: record.traceId && Buffer.from(record.traceId, 'hex'),
    spanId: record.spanId && Buffer.from(record.spanId, 'hex'),
  });
  const resourceLogs = request.resourceLogs?.map((group) => ({
    ...group,
    scopeLogs: group.scopeLogs?.map((scope) => ({ ...scope, logRecords: scope.logRecords?.map(withRawIds) })),
  }));
  return Buffer.from(
    ExportLogsServiceRequest.encode(ExportLogsServiceRequest.fromObject({ resourceLogs })).finish(),
  );
}

/** Every record of a protobuf request with its resource and scope, by the reference decoder, defaults filled in. */
export function decodeRecords(bytes) {
  const options = { longs: String, bytes: String, defaults: true };
  const { resourceLogs } = ExportLogsServiceRequest.toObject(ExportLogsServiceRequest.decode(bytes), options);
  return resourceLogs.flatMap(({ scopeLogs, ...resource }) =>
    scopeLogs.flatMap(({ logRecords, ...scope }) =>
      logRecords.map((record) => ({ resource, scope, record })),
    ),
  );
}

export function decodeResponse(bytes) {
  return ExportLogsServiceResponse.toObject(ExportLogsServiceResponse.decode(Buffer.from(bytes)), {
    longs: Number,
  });
}
