import { DURATIONS, SERVICES, TRACE, TRACES } from '@lanner/protocol/api-schemas';
import {
  DEFAULT_LISTED_TRACES,
  MAX_LISTED_TRACES,
  MAX_PAGE_BYTES,
  MAX_TRACE_BYTES,
  MAX_TRACE_LOGS,
  MAX_TRACE_SPANS,
} from '../limits.ts';
import type { Pipelines } from '../pipeline/signal-pipeline.ts';
import { durations } from '../signals/traces/durations.ts';
import { findEdges } from '../signals/traces/edges.ts';
import { recordsOfTrace, withoutRepeats } from '../signals/traces/find-trace.ts';
import { listTraces } from '../signals/traces/list-traces.ts';
import { identityOf } from '../signals/traces/render-json.ts';
import { requestsByService } from '../signals/traces/requests.ts';
import { ApiError } from './errors.ts';
import { AS_OF, FILTER, filterOf, formatMoment, RANGE } from './filter.ts';
import { integer, oneOf, optional, parsed, text, withDefault } from './parameters.ts';
import { type Route, route } from './route.ts';
import { BUCKETS } from './summary-routes.ts';
import { withJson } from './with-json.ts';

/** Jaeger and Zipkin show an id without its leading zeros, or as 64 bits. */
function parseTraceId(id: string): string | undefined {
  return /^[\da-f]{16,32}$/i.test(id) ? id.toLowerCase().padStart(32, '0') : undefined;
}

/** The routes that put spans together as traces and as services. */
export function traceRoutes({ logs, traces: { history, description } }: Pipelines): Route[] {
  return [
    route({
      method: 'GET',
      path: '/api/v1/traces',
      operationId: 'listTraces',
      summary: 'The traces in which one span matches all of the query',
      query: {
        ...FILTER,
        sort: oneOf('The newest first, or the longest', ['time', 'duration']),
        limit: withDefault(integer('Traces', MAX_LISTED_TRACES), DEFAULT_LISTED_TRACES),
        through: optional(text('Only traces that also have a span of this service')),
      },
      answer: TRACES,
      handle({ query, signal }) {
        const request = { ...query, filter: filterOf(query, description) };
        return history.read(signal, (reading) => listTraces(reading, request));
      },
    }),
    route({
      method: 'GET',
      path: '/api/v1/traces/{id}',
      operationId: 'getTrace',
      summary: "A trace's spans and log records, whatever their time",
      query: { id: parsed("The trace's id", 'a trace id of 32 hex digits', parseTraceId) },
      answer: TRACE,
      async handle({ query: { id: traceId }, signal }) {
        const [ofSpans, ofLogs] = await Promise.all([
          history.read(signal, (reading) =>
            recordsOfTrace(reading, traceId, { limit: MAX_TRACE_SPANS, maxBytes: MAX_TRACE_BYTES }),
          ),
          logs.history.read(signal, (reading) =>
            recordsOfTrace(reading, traceId, { limit: MAX_TRACE_LOGS, maxBytes: MAX_PAGE_BYTES }),
          ),
        ]);
        if (ofSpans.records.length + ofLogs.records.length === 0)
          throw new ApiError(
            404,
            'not_found',
            'No span or log record has this trace id. It may not have been sampled, may have expired, or may still be on its way.',
          );
        const unreadableBlocks =
          (ofSpans.unreadableBlocks ?? 0) + (ofLogs.unreadableBlocks ?? 0) || undefined;
        return withJson(
          { spans: withoutRepeats(ofSpans.records, identityOf), logs: ofLogs.records },
          { traceId, truncated: ofSpans.isCut || ofLogs.isCut, unreadableBlocks },
        );
      },
    }),
    route({
      method: 'GET',
      path: '/api/v1/durations',
      operationId: 'getDurations',
      summary: 'Matching spans by time and duration',
      query: { ...FILTER, ...AS_OF, buckets: BUCKETS },
      answer: DURATIONS,
      handle({ query, signal }) {
        const filter = filterOf(query, description);
        return history.read(signal, async (reading) => ({
          ...(await durations(reading, filter, query.buckets)),
          asOf: query.asOf && (await formatMoment(query.asOf, reading)),
        }));
      },
    }),
    route({
      method: 'GET',
      path: '/api/v1/services',
      operationId: 'listServices',
      summary: 'Requests, errors and latency by service and operation, and who calls whom',
      query: RANGE,
      answer: SERVICES,
      handle({ query, signal }) {
        const { range } = filterOf(query, description);
        return history.read(signal, async (reading) => {
          const { services, spans } = await requestsByService(reading, range);
          return { services, ...(await findEdges(reading, range, spans)) };
        });
      },
    }),
  ];
}
