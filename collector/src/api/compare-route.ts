import { COMPARISON } from '@lanner/protocol/api-schemas';
import type { Pipelines } from '../pipeline/signal-pipeline.ts';
import { compare } from '../query/compare/compare.ts';
import type { Filter } from '../query/match.ts';
import type { SignalDescription } from '../store/signal-description.ts';
import { ApiError } from './errors.ts';
import { FILTER, filterOf, SIGNAL, time, within } from './filter.ts';
import { oneOf, optional, text } from './parameters.ts';
import type { ValuesOf } from './read-query.ts';
import { type Route, route } from './route.ts';

const QUERY = {
  ...SIGNAL,
  ...FILTER,
  baselineQ: optional(text('The query to compare with. By default q, if a time of the baseline is given')),
  baselineRegex: optional(text('As regex, beside baselineQ')),
  baselineSince: time('As since. Without either time, the baseline has those of the selection'),
  baselineUntil: time('As until'),
  baseline: oneOf(
    'Where the others are not given: the records that do not match, or the period just before. By default the first, if there is a query',
    ['auto', 'rest', 'before'],
  ),
};

export function compareRoute(pipelines: Pipelines): Route {
  return route({
    method: 'GET',
    path: '/api/v1/compare',
    operationId: 'compare',
    summary: 'The field values and patterns that set the matches apart from a baseline',
    query: QUERY,
    answer: COMPARISON,
    handle({ query, signal }) {
      const { history, description } = pipelines[query.signal];
      const [selection, baseline] = sidesOf(query, description);
      return history.read(signal, (reading) => compare(reading, selection, baseline));
    },
  });
}

function sidesOf(query: ValuesOf<typeof QUERY>, description: SignalDescription): Filter[] {
  const { baselineQ: q, baselineRegex: regex, baselineSince: since, baselineUntil: until } = query;
  const asOf = { nowMs: Date.now() };
  const selection = filterOf({ ...query, asOf }, description);
  const given = within('baselineQ', () => filterOf({ q, regex, since, until, asOf }, description));
  if (q || regex || since || until)
    return [
      selection,
      { query: (q || regex ? given : selection).query, range: (since || until ? given : selection).range },
    ];
  const hasQuery = Boolean(query.q || query.regex);
  if (hasQuery && query.baseline !== 'before')
    return [selection, { ...selection, query: { kind: 'not', part: selection.query } }];
  const { since: start, until: end } = selection.range;
  if (!start || query.baseline === 'rest') {
    const message =
      'There is nothing to compare with. Give a query, or "since" for the period before it, or a baseline.';
    throw new ApiError(400, 'invalid_parameter', message);
  }
  const earlier = { ...start, ms: Math.max(0, 2 * start.ms - (end?.ms ?? asOf.nowMs)) };
  return [selection, { ...selection, range: { since: earlier, until: start } }];
}
