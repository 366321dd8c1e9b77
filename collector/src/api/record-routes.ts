import { CONTEXT, LOGS, SPANS } from '@lanner/protocol/api-schemas';
import type { LogsResponse } from '@lanner/protocol/api-types';
import { SIGNALS } from '@lanner/protocol/otlp';
import type { GenericSchema } from 'valibot';
import {
  DEFAULT_CONTEXT_RECORDS,
  DEFAULT_PAGE_RECORDS,
  MAX_CONTEXT_RECORDS,
  MAX_PAGE_RECORDS,
} from '../limits.ts';
import type { Pipelines, SignalPipeline } from '../pipeline/signal-pipeline.ts';
import { context } from '../query/context.ts';
import { findPage } from '../query/find-page.ts';
import { formatCursor, parseCursor } from '../query/order.ts';
import { formatPosition, parseId } from '../store/position.ts';
import { ApiError } from './errors.ts';
import { FILTER, filterOf, RANGE, REGEX } from './filter.ts';
import { cursor, integer, oneOf, optional, parsed, text, withDefault } from './parameters.ts';
import { readQuery } from './read-query.ts';
import { type Route, route } from './route.ts';
import { withJson } from './with-json.ts';

const neighbours = (description: string) =>
  withDefault(integer(description, MAX_CONTEXT_RECORDS, 0), DEFAULT_CONTEXT_RECORDS);

/** The routes that give stored records. Each query gets the request's signal, so it stops when its client leaves. */
export function recordRoutes({ logs, traces }: Pipelines): Route[] {
  return [
    pageRoute(logs, 'searchLogs', LOGS),
    pageRoute(traces, 'searchSpans', SPANS),
    route({
      method: 'GET',
      path: '/api/v1/context',
      operationId: 'getContext',
      summary: 'One record, with its neighbours in time',
      query: {
        id: parsed("The record's id", "a record's id", parseId),
        q: optional(text('What counts as a neighbour. By default, the records of the same service')),
        ...REGEX,
        before: neighbours('Earlier records'),
        after: neighbours('Later records'),
      },
      answer: CONTEXT,
      async handle({ query: { q, regex, ...around }, request, signal }) {
        const query = (q ?? regex) === undefined ? undefined : filterOf({ q, regex }, logs.description).query;
        // A range has no effect here, but beside a query a malformed one is refused, as on the other routes.
        if (q) readQuery(RANGE, request);
        const { record, before, after, ...report } = await logs.history.read(signal, (reading) =>
          context(reading, { ...around, query }),
        );
        if (record) return withJson({ record, before, after }, report);
        throw new ApiError(
          404,
          'not_found',
          'No stored record has this id. One that has just arrived takes a moment.',
        );
      },
    }),
  ];
}

function pageRoute(
  { history, description }: SignalPipeline,
  operationId: string,
  answer: GenericSchema,
): Route {
  return route({
    method: 'GET',
    path: `/api/v1/${description.listName}`,
    operationId,
    summary: `A page of matching ${SIGNALS[description.name].unit}s`,
    query: {
      ...FILTER,
      limit: withDefault(integer('Records in the page', MAX_PAGE_RECORDS), DEFAULT_PAGE_RECORDS),
      order: oneOf('By time', ['desc', 'asc']),
      cursor: cursor(parseCursor),
    },
    answer,
    async handle({ query, signal }) {
      const page = {
        filter: filterOf(query, description),
        limit: query.limit,
        order: query.order,
        after: query.cursor,
      };
      const { records, next, ...others } = await history.read(signal, async (reading) => ({
        ...(await findPage(reading, page)),
        tail: formatPosition(await reading.snapshot.position),
      }));
      const rest: Omit<LogsResponse, 'records'> = { next: next ? formatCursor(next) : null, ...others };
      return withJson({ records }, rest);
    },
  });
}
