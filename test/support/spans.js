// Spans for tests, with small numbers for ids and milliseconds for times.
import { keyValues } from './otlp.js';

const KINDS = ['unspecified', 'internal', 'server', 'client', 'producer', 'consumer'];

export const START_MS = Date.parse('2024-05-01T12:00:00Z');

export const traceIdOf = (number) => number.toString(16).padStart(32, '0');
export const spanIdOf = (number) => number.toString(16).padStart(16, '0');

export const nanosAt = (ms, fromMs = START_MS) =>
  String(BigInt(fromMs) * 1_000_000n + BigInt(Math.round(ms * 1e6)));

/** A span in OTLP/JSON. It starts `at` ms after `from`, and `error` is its status message. Other fields are added as they are. */
export function span(
  trace,
  id,
  {
    parent,
    name = `span ${id}`,
    kind = 'internal',
    at = 0,
    ms = 1,
    from,
    error,
    attributes = {},
    ...fields
  } = {},
) {
  return {
    traceId: traceIdOf(trace),
    spanId: spanIdOf(id),
    ...(parent && { parentSpanId: spanIdOf(parent) }),
    name,
    kind: KINDS.indexOf(kind),
    startTimeUnixNano: nanosAt(at, from),
    endTimeUnixNano: nanosAt(at + ms, from),
    attributes: keyValues(attributes),
    ...(error !== undefined && { status: { code: 2, message: error } }),
    ...fields,
  };
}

export const event = (name, at, attributes = {}) => ({
  name,
  timeUnixNano: nanosAt(at),
  attributes: keyValues(attributes),
});

export const link = (trace, id) => ({ traceId: traceIdOf(trace), spanId: spanIdOf(id) });

/** A request with the spans of each service. */
export function tracesRequest(spansByService) {
  return {
    resourceSpans: Object.entries(spansByService).map(([service, spans]) => ({
      resource: { attributes: keyValues({ 'service.name': service }) },
      scopeSpans: [{ spans }],
    })),
  };
}
