import { STATS } from '@lanner/protocol/api-schemas';
import type { JsonValue, StatsResponse } from '@lanner/protocol/api-types';
import { MAX_STATS_GROUPINGS, MAX_STATS_MEASURES } from '@lanner/protocol/limits';
import { parseDurationMs } from '@lanner/protocol/query';
import { MEASURE_FORMS, parseExtraction, parseMeasure, rowsOfStats } from '@lanner/protocol/stats';
import { DEFAULT_STATS_ROWS, MAX_STATS_ROWS } from '../limits.ts';
import type { Pipelines } from '../pipeline/signal-pipeline.ts';
import { csvRowOfJson } from '../query/export/csv.ts';
import { withExtracted } from '../query/extract.ts';
import { parseQuery } from '../query/parse.ts';
import type { Asked } from '../query/stats/measures.ts';
import { type Stats, stats } from '../query/stats/stats.ts';
import type { Extract } from '../query/syntax.ts';
import { timesOf } from '../query/time-axis.ts';
import type { SignalDescription } from '../store/signal-description.ts';
import { ApiError } from './errors.ts';
import { FILTER, filterOf, SIGNAL, within } from './filter.ts';
import { integer, list, oneOf, optional, parsed, withDefault } from './parameters.ts';
import { type Route, route } from './route.ts';
import { BUCKETS } from './summary-routes.ts';

const TEMPLATE = 'a template such as "took <ms> ms", with each name once and text between any two';

function parseStep(text: string): { ms: number } | 'auto' | undefined {
  const ms = parseDurationMs(text) ?? 0;
  if (text === 'auto') return text;
  return Number.isSafeInteger(ms) && ms > 0 ? { ms } : undefined;
}

export function statsRoute(pipelines: Pipelines): Route {
  return route({
    method: 'GET',
    path: '/api/v1/stats',
    operationId: 'getStats',
    summary: 'Measures of the matches, by groups and in steps of time',
    query: {
      ...SIGNAL,
      ...FILTER,
      measure: optional(list(`${MEASURE_FORMS}. The default is count()`, MAX_STATS_MEASURES)),
      by: optional(list('A field to group by', MAX_STATS_GROUPINGS)),
      order: oneOf('By the first measure over the whole range', ['desc', 'asc']),
      limit: withDefault(integer('Rows', MAX_STATS_ROWS), DEFAULT_STATS_ROWS),
      step: optional(parsed('Adds points over time', 'a duration such as 1m, or auto', parseStep)),
      buckets: { ...BUCKETS, description: 'With the step auto, at most this many' },
      extract: optional(
        parsed('Its names become fields of the records that fit it', TEMPLATE, parseExtraction),
      ),
      format: oneOf('CSV has a row for each group, or for each group and step', ['json', 'csv']),
    },
    answer: STATS,
    async handle({ query, signal }) {
      const { history, description } = pipelines[query.signal];
      const { step, order, limit } = query;
      const [names, by] = [query.measure ?? ['count()'], query.by].map((given) => [...new Set(given)]);
      const extract = query.extract && { ...query.extract, from: description.textField };
      const filter = filterOf(query, description);
      const question = {
        filter: { ...filter, query: withExtracted(filter.query, extract) },
        measures: names.map((name) => measureIn(name, description, extract)),
        step: step === 'auto' ? { maxBuckets: query.buckets } : step,
        by,
        extract,
        order,
        limit,
      };
      const answer = await history.read(signal, async (reading) =>
        answerOf(await stats(reading, question), by, names),
      );
      return query.format === 'csv' ? asCsv(answer, by, names) : answer;
    },
  });
}

function measureIn(text: string, description: SignalDescription, extract: Extract | undefined): Asked {
  const measure = parseMeasure(text);
  if (!measure) {
    const message = `"measure" must be ${MEASURE_FORMS}, but is ${JSON.stringify(text.slice(0, 80))}.`;
    throw new ApiError(400, 'invalid_parameter', message);
  }
  if (!('q' in measure)) return measure;
  const parse = () => withExtracted(parseQuery(measure.q, description), extract);
  return { name: measure.name, query: measure.q ? within('measure', parse) : undefined };
}

function answerOf({ rows, otherRows, axis, errors }: Stats, by: string[], measures: string[]): StatsResponse {
  const named = <T>(names: string[], values: T[]) =>
    Object.fromEntries(names.map((name, place) => [name, values[place]]));
  const inexact = Object.entries(named(measures, errors)).filter(([, error]) => error > 0);
  return {
    rows: rows.map(({ key, records, values, points }) => ({
      by: named<JsonValue>(by, JSON.parse(`[${key}]`)),
      values: named(measures, values),
      points: points && named(measures, points),
      records,
    })),
    otherRows,
    ...(axis && { stepMs: axis.stepMs, times: timesOf(axis) }),
    ...(inexact.length > 0 && { approximate: Object.fromEntries(inexact) }),
  };
}

/** With a byte-order mark, without which Excel does not read UTF-8. */
function asCsv(answer: StatsResponse, by: string[], measures: string[]): Response {
  const lines = rowsOfStats(answer, by, measures).map((row) => `${csvRowOfJson(row)}\r\n`);
  return new Response(`\ufeff${lines.join('')}`, {
    headers: {
      'content-type': 'text/csv; charset=utf-8',
      'content-disposition': 'attachment; filename="stats.csv"',
      'x-content-type-options': 'nosniff',
    },
  });
}
