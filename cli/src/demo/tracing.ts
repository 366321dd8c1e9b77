import { randomBytes } from 'node:crypto';
import { context, TraceFlags, trace } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';

/** A real shop would have OpenTelemetry's instrumentation do this. The SDK finds the active span either way. */
export function enableTracing(): () => void {
  context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
  return () => context.disable();
}

/** Runs `work` in a new span of the present trace, or of a new one. */
export function inSpan<T>(work: () => T): T {
  const traceId = trace.getSpanContext(context.active())?.traceId ?? randomBytes(16).toString('hex');
  const span = { traceId, spanId: randomBytes(8).toString('hex'), traceFlags: TraceFlags.SAMPLED };
  return context.with(trace.setSpanContext(context.active(), span), work);
}
