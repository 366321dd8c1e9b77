// Every copy of @opentelemetry/api 1.x meets at these two symbols, so reading them needs no dependency.
const API = Symbol.for('opentelemetry.js.api.1');
const SPAN = Symbol.for('OpenTelemetry Context Key SPAN');

const TRACE_ID = /^(?!0+$)[0-9a-f]{32}$/i;
const SPAN_ID = /^(?!0+$)[0-9a-f]{16}$/i;

export interface SpanContext {
  readonly traceId: string;
  readonly spanId: string;
  readonly traceFlags: number;
}

interface Registry {
  [API]?: {
    context?: { active(): { getValue(key: symbol): { spanContext(): SpanContext } | undefined } };
  };
}

let last: SpanContext | undefined;

/** The ids of the active span, if it has valid ones. The same object while the span stays the same. */
export function activeSpan(): SpanContext | undefined {
  try {
    const span = (globalThis as Registry)[API]?.context?.active().getValue(SPAN)?.spanContext();
    if (span === undefined) return undefined;
    const { traceId, spanId, traceFlags } = span;
    if (last?.spanId === spanId && last.traceId === traceId && last.traceFlags === traceFlags) return last;
    if (!TRACE_ID.test(traceId) || !SPAN_ID.test(spanId)) return undefined;
    last = { traceId: String(traceId), spanId: String(spanId), traceFlags: traceFlags & 0xff };
    return last;
  } catch {
    return undefined;
  }
}
