import { Hono } from 'hono';
import {
  DEFAULT_HISTOGRAM_BUCKETS,
  DEFAULT_PAGE_RECORDS,
  MAX_GROUPS,
  MAX_HISTOGRAM_BUCKETS,
  MAX_PAGE_RECORDS,
} from '../limits.ts';
import { count } from '../query/count.ts';
import { findPage } from '../query/find-page.ts';
import { histogram } from '../query/histogram.ts';
import type { History } from '../query/history.ts';
import { formatCursor, parseCursor } from '../query/order.ts';
import { formatPosition } from '../store/position.ts';
import { withList } from './json-list.ts';
import { Parameters } from './parameters.ts';
import type { CountResponse, LogsResponse } from './types.ts';

/** The routes that read history. Each query is given the request's signal, so it stops when its client leaves. */
export function searchRoutes(history: History): Hono {
  return new Hono()
    .get('/logs', async ({ req }) => {
      const parameters = new Parameters(req.url);
      const request = {
        filter: parameters.filter(),
        limit: parameters.integer('limit', MAX_PAGE_RECORDS) ?? DEFAULT_PAGE_RECORDS,
        order: parameters.parsed('order', 'desc or asc', parseOrder) ?? 'desc',
        after: parameters.parsed('cursor', 'the "next" of an earlier answer', parseCursor),
      };
      const { records, next, ...others } = await history.read(req.raw.signal, async (reading) => ({
        ...(await findPage(reading, request)),
        tail: formatPosition(reading.snapshot.position),
      }));
      const rest: Omit<LogsResponse, 'records'> = { next: next ? formatCursor(next) : null, ...others };
      return withList('records', records, rest);
    })
    .get('/count', async ({ req }) => {
      const parameters = new Parameters(req.url);
      const filter = parameters.filter();
      const by = parameters.text('by');
      const limit = parameters.integer('limit', MAX_GROUPS) ?? MAX_GROUPS;
      const { groups, ...totals } = await history.read(req.raw.signal, (reading) =>
        count(reading, filter, by),
      );
      if (by === undefined) return Response.json(totals satisfies CountResponse);
      const other = groups.slice(limit).reduce((sum, [, records]) => sum + records, 0) || undefined;
      const shown = groups.slice(0, limit).map(([json, records]) => `{"value":${json},"count":${records}}`);
      return withList('groups', shown, { ...totals, other } satisfies CountResponse);
    })
    .get('/histogram', async ({ req }) => {
      const parameters = new Parameters(req.url);
      const filter = parameters.filter();
      const buckets = parameters.integer('buckets', MAX_HISTOGRAM_BUCKETS) ?? DEFAULT_HISTOGRAM_BUCKETS;
      return Response.json(
        await history.read(req.raw.signal, (reading) => histogram(reading, filter, buckets)),
      );
    });
}

function parseOrder(text: string): 'desc' | 'asc' | undefined {
  return text === 'desc' || text === 'asc' ? text : undefined;
}
