import { CONTEXT, LOGS } from '@lanner/protocol/api-schemas';
import type { LogsResponse } from '@lanner/protocol/api-types';
import {
  DEFAULT_CONTEXT_RECORDS,
  DEFAULT_PAGE_RECORDS,
  MAX_CONTEXT_RECORDS,
  MAX_PAGE_RECORDS,
} from '../limits.ts';
import { context } from '../query/context.ts';
import { findPage } from '../query/find-page.ts';
import type { History } from '../query/history.ts';
import { formatCursor, parseCursor } from '../query/order.ts';
import { formatPosition, parseId } from '../store/position.ts';
import { ApiError } from './errors.ts';
import { FILTER, filterOf, optionalQuery, RANGE } from './filter.ts';
import { cursor, integer, oneOf, parsed, withDefault } from './parameters.ts';
import { readQuery } from './read-query.ts';
import { type Route, route } from './route.ts';
import { withJson } from './with-json.ts';

const neighbours = (description: string) =>
  withDefault(integer(description, MAX_CONTEXT_RECORDS, 0), DEFAULT_CONTEXT_RECORDS);

/** The routes that give stored records. Each query gets the request's signal, so it stops when its client leaves. */
export function recordRoutes(history: History): Route[] {
  return [
    route({
      method: 'GET',
      path: '/api/v1/logs',
      operationId: 'searchLogs',
      summary: 'A page of matching records',
      query: {
        ...FILTER,
        limit: withDefault(integer('Records in the page', MAX_PAGE_RECORDS), DEFAULT_PAGE_RECORDS),
        order: oneOf('By time', ['desc', 'asc']),
        cursor: cursor(parseCursor),
      },
      answer: LOGS,
      async handle({ query, signal }) {
        const page = { filter: filterOf(query), limit: query.limit, order: query.order, after: query.cursor };
        const { records, next, ...others } = await history.read(signal, async (reading) => ({
          ...(await findPage(reading, page)),
          tail: formatPosition(await reading.snapshot.position),
        }));
        const rest: Omit<LogsResponse, 'records'> = { next: next ? formatCursor(next) : null, ...others };
        return withJson({ records }, rest);
      },
    }),
    route({
      method: 'GET',
      path: '/api/v1/context',
      operationId: 'getContext',
      summary: 'One record, with its neighbours in time',
      query: {
        id: parsed("The record's id", "a record's id", parseId),
        q: optionalQuery('What counts as a neighbour. By default, the records of the same service'),
        before: neighbours('Earlier records'),
        after: neighbours('Later records'),
      },
      answer: CONTEXT,
      async handle({ query: { q, ...around }, request, signal }) {
        // A range has no effect here, but beside a query a malformed one is refused, as on the other routes.
        if (q) readQuery(RANGE, request);
        const { record, before, after, ...report } = await history.read(signal, (reading) =>
          context(reading, { ...around, query: q }),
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
