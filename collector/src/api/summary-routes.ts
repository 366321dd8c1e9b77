import { COUNT, FIELDS, HISTOGRAM, PATTERNS, SERIES } from '@lanner/protocol/api-schemas';
import type { CountResponse } from '@lanner/protocol/api-types';
import {
  DEFAULT_HISTOGRAM_BUCKETS,
  DEFAULT_SUMMARY_ITEMS,
  MAX_GROUPS,
  MAX_HISTOGRAM_BUCKETS,
  MAX_SUMMARY_ITEMS,
} from '../limits.ts';
import type { Pipelines } from '../pipeline/signal-pipeline.ts';
import type { Filter } from '../query/match.ts';
import type { Reading } from '../query/scan.ts';
import { count } from '../query/summaries/count.ts';
import { fields } from '../query/summaries/fields.ts';
import { histogram } from '../query/summaries/histogram.ts';
import { patterns } from '../query/summaries/patterns.ts';
import { parseSeriesFigure, series } from '../query/summaries/series.ts';
import { AS_OF, FILTER, filterOf, formatMoment, SIGNAL } from './filter.ts';
import { integer, optional, parsed, text, withDefault } from './parameters.ts';
import type { ValuesOf } from './read-query.ts';
import { type Route, route } from './route.ts';
import { withJson } from './with-json.ts';

const AGGREGATES = 'avg, min, max, sum, count, or a percentile such as p95';
export const BUCKETS = withDefault(
  integer('At most this many round steps of time', MAX_HISTOGRAM_BUCKETS),
  DEFAULT_HISTOGRAM_BUCKETS,
);

const items = (description: string, usual: number, min = 1) =>
  withDefault(integer(description, MAX_SUMMARY_ITEMS, min), usual);

/** The routes that sum up the matches. Each query gets the request's signal, so it stops when its client leaves. */
export function summaryRoutes(pipelines: Pipelines): Route[] {
  const read = <T extends object>(
    query: ValuesOf<typeof FILTER> & Partial<ValuesOf<typeof SIGNAL & typeof AS_OF>>,
    signal: AbortSignal,
    sumUp: (reading: Reading, filter: Filter) => Promise<T>,
  ) => {
    const { history, description } = pipelines[query.signal ?? 'logs'];
    const filter = filterOf(query, description);
    return history.read(signal, (reading) => sumUp(reading, filter));
  };
  return [
    route({
      method: 'GET',
      path: '/api/v1/count',
      operationId: 'countLogs',
      summary: 'The number of matches',
      query: {
        ...SIGNAL,
        ...FILTER,
        ...AS_OF,
        by: optional(text('A field to group by')),
        limit: withDefault(integer('Only the largest groups', MAX_GROUPS), MAX_GROUPS),
      },
      answer: COUNT,
      async handle({ query, signal }) {
        const { by, limit } = query;
        const { groups, ...totals } = await read(query, signal, (reading, filter) =>
          count(reading, filter, by, limit),
        );
        if (by === undefined) return totals;
        const other = groups.reduce((rest, [, records]) => rest - records, totals.total) || undefined;
        const shown = groups.map(([json, records]) => `{"value":${json},"count":${records}}`);
        return withJson({ groups: shown }, { ...totals, other } satisfies CountResponse);
      },
    }),
    route({
      method: 'GET',
      path: '/api/v1/histogram',
      operationId: 'getHistogram',
      summary: 'Matches by time and level',
      query: { ...SIGNAL, ...FILTER, ...AS_OF, buckets: BUCKETS },
      answer: HISTOGRAM,
      handle({ query, signal }) {
        return read(query, signal, async (reading, filter) => ({
          ...(await histogram(reading, filter, query.buckets)),
          asOf: query.asOf && (await formatMoment(query.asOf, reading)),
        }));
      },
    }),
    route({
      method: 'GET',
      path: '/api/v1/series',
      operationId: 'getSeries',
      summary: 'A numeric field over time',
      query: {
        ...SIGNAL,
        ...FILTER,
        field: text('The field whose numbers are charted', 'the name of a numeric field'),
        by: optional(text('A field to split by')),
        agg: withDefault(parsed(AGGREGATES, AGGREGATES, parseSeriesFigure), 'avg'),
        limit: items('Only the series with most numbers', DEFAULT_SUMMARY_ITEMS.series),
        buckets: BUCKETS,
      },
      answer: SERIES,
      handle({ query, signal }) {
        const { field, by, agg, limit, buckets } = query;
        const request = { field, by, figure: agg, limit, maxBuckets: buckets };
        return read(query, signal, (reading, filter) => series(reading, { ...request, filter }));
      },
    }),
    route({
      method: 'GET',
      path: '/api/v1/fields',
      operationId: 'listFields',
      summary: 'The fields of the matches, with their most common values',
      query: {
        ...SIGNAL,
        ...FILTER,
        name: optional(text('Only fields whose name holds this')),
        limit: items('Fields', DEFAULT_SUMMARY_ITEMS.fields),
        values: items('Values for each field', DEFAULT_SUMMARY_ITEMS.values, 0),
      },
      answer: FIELDS,
      handle({ query, signal }) {
        const { name, limit, values } = query;
        const request = { name, limit, valueLimit: values };
        return read(query, signal, (reading, filter) => fields(reading, { ...request, filter }));
      },
    }),
    route({
      method: 'GET',
      path: '/api/v1/patterns',
      operationId: 'listPatterns',
      summary: 'The matches grouped by message template',
      query: { ...FILTER, limit: items('Patterns', DEFAULT_SUMMARY_ITEMS.patterns), buckets: BUCKETS },
      answer: PATTERNS,
      handle({ query, signal }) {
        const sizes = { limit: query.limit, maxBuckets: query.buckets };
        return read(query, signal, (reading, filter) => patterns(reading, filter, sizes));
      },
    }),
  ];
}
