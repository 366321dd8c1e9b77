import type { CountResponse } from '@lanner/protocol/api-types';
import { Hono } from 'hono';
import {
  DEFAULT_HISTOGRAM_BUCKETS,
  DEFAULT_SUMMARY_ITEMS,
  MAX_GROUPS,
  MAX_HISTOGRAM_BUCKETS,
  MAX_SUMMARY_ITEMS,
} from '../limits.ts';
import type { History } from '../query/history.ts';
import { count } from '../query/summaries/count.ts';
import { fields } from '../query/summaries/fields.ts';
import { histogram } from '../query/summaries/histogram.ts';
import { patterns } from '../query/summaries/patterns.ts';
import { parseAggregate, series } from '../query/summaries/series.ts';
import { Parameters } from './parameters.ts';
import { withJson } from './with-json.ts';

/** The routes that sum up the matches. Each query gets the request's signal, so it stops when its client leaves. */
export function summaryRoutes(history: History): Hono {
  return new Hono()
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
      return withJson({ groups: shown }, { ...totals, other } satisfies CountResponse);
    })
    .get('/histogram', async ({ req }) => {
      const parameters = new Parameters(req.url);
      const [filter, maxBuckets] = [parameters.filter(), bucketsIn(parameters)];
      return Response.json(
        await history.read(req.raw.signal, (reading) => histogram(reading, filter, maxBuckets)),
      );
    })
    .get('/series', async ({ req }) => {
      const parameters = new Parameters(req.url);
      const request = {
        filter: parameters.filter(),
        field: parameters.required('field', 'the name of a numeric field', String),
        by: parameters.text('by'),
        aggregate:
          parameters.parsed(
            'agg',
            'avg, min, max, sum, count, or a percentile such as p95',
            parseAggregate,
          ) ?? 'avg',
        limit: parameters.integer('limit', MAX_SUMMARY_ITEMS) ?? DEFAULT_SUMMARY_ITEMS.series,
        maxBuckets: bucketsIn(parameters),
      };
      return Response.json(await history.read(req.raw.signal, (reading) => series(reading, request)));
    })
    .get('/fields', async ({ req }) => {
      const parameters = new Parameters(req.url);
      const request = {
        filter: parameters.filter(),
        name: parameters.text('name'),
        limit: parameters.integer('limit', MAX_SUMMARY_ITEMS) ?? DEFAULT_SUMMARY_ITEMS.fields,
        valueLimit: parameters.integer('values', MAX_SUMMARY_ITEMS, 0) ?? DEFAULT_SUMMARY_ITEMS.values,
      };
      return Response.json(await history.read(req.raw.signal, (reading) => fields(reading, request)));
    })
    .get('/patterns', async ({ req }) => {
      const parameters = new Parameters(req.url);
      const filter = parameters.filter();
      const sizes = {
        limit: parameters.integer('limit', MAX_SUMMARY_ITEMS) ?? DEFAULT_SUMMARY_ITEMS.patterns,
        maxBuckets: bucketsIn(parameters),
      };
      return Response.json(await history.read(req.raw.signal, (reading) => patterns(reading, filter, sizes)));
    });
}

function bucketsIn(parameters: Parameters): number {
  return parameters.integer('buckets', MAX_HISTOGRAM_BUCKETS) ?? DEFAULT_HISTOGRAM_BUCKETS;
}
