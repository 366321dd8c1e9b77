import type { LogsResponse } from '@lanner/protocol/api-types';
import { Hono } from 'hono';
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
import { Parameters } from './parameters.ts';
import { withJson } from './with-json.ts';

/** The routes that give stored records. Each query gets the request's signal, so it stops when its client leaves. */
export function recordRoutes(history: History): Hono {
  return new Hono()
    .get('/logs', async ({ req }) => {
      const parameters = new Parameters(req.url);
      const request = {
        filter: parameters.filter(),
        limit: parameters.integer('limit', MAX_PAGE_RECORDS) ?? DEFAULT_PAGE_RECORDS,
        order: parameters.oneOf('order', ['desc', 'asc']),
        after: parameters.parsed('cursor', 'the "next" of an earlier answer', parseCursor),
      };
      const { records, next, ...others } = await history.read(req.raw.signal, async (reading) => ({
        ...(await findPage(reading, request)),
        tail: formatPosition(await reading.snapshot.position),
      }));
      const rest: Omit<LogsResponse, 'records'> = { next: next ? formatCursor(next) : null, ...others };
      return withJson({ records }, rest);
    })
    .get('/context', async ({ req }) => {
      const parameters = new Parameters(req.url);
      const request = {
        id: parameters.required('id', "a record's id", parseId),
        before: parameters.integer('before', MAX_CONTEXT_RECORDS, 0) ?? DEFAULT_CONTEXT_RECORDS,
        after: parameters.integer('after', MAX_CONTEXT_RECORDS, 0) ?? DEFAULT_CONTEXT_RECORDS,
        query: parameters.text('q') === undefined ? undefined : parameters.filter().query,
      };
      const { record, before, after, ...report } = await history.read(req.raw.signal, (reading) =>
        context(reading, request),
      );
      if (record) return withJson({ record, before, after }, report);
      throw new ApiError(
        404,
        'not_found',
        'No stored record has this id. One that has just arrived takes a moment.',
      );
    });
}
