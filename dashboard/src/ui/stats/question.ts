/** A `stats` question and how its answer is shown, as a page's address or a board's panel holds them. */

import { nameInQuery, withTerm } from '@lanner/protocol/query';
import { formatMeasure, parseMeasure } from '@lanner/protocol/stats';
import type { Parameters } from '../../api/client.ts';
import { HEAT_ROWS, MAX_STATS_ROWS, STATS_ROWS } from '../../limits.ts';
import { SERIES_COLOURS } from '../plot/palette.ts';
import { type PageSignal, parseSearch, type Search, signalIn } from '../query/search.ts';

export const VIEWS = { table: 'Table', lines: 'Lines', bars: 'Bars', number: 'Number', heat: 'Heat map' };

/** `points` is the lines as text. */
export type View = keyof typeof VIEWS | 'points';

export interface Question extends Search {
  signal: PageSignal;
  measures: string[];
  by: string[];
  extract: string;
  view: View;
  /** The measure that ranks the rows, or the field that the listed ones are sorted by. */
  sort: string;
  isAscending: boolean;
  limit: number;
  hidden: string[];
}

const NAMES: Record<string, string> = {
  count: 'Count',
  rate: 'Rate',
  share: 'Share',
  distinct: 'Distinct values',
  avg: 'Average',
  min: 'Minimum',
  max: 'Maximum',
  sum: 'Sum',
  last: 'Last',
};

export function questionIn(address: URLSearchParams): Question {
  const [field, agg, asked] = ['field', 'agg', 'view'].map((name) => address.get(name) ?? '');
  const listed = (name: string): string[] => [...new Set(address.getAll(name).filter(Boolean))];
  // `field` and `agg` are a short form for one measure, beside which `table` means its points.
  const short = agg === 'count' ? `count(${nameInQuery(field)}:*)` : `${agg || 'avg'}(${nameInQuery(field)})`;
  const measures = listed('measure');
  const known = Object.hasOwn(VIEWS, asked) || asked === 'points' ? (asked as View) : 'lines';
  const view = field && known === 'table' ? 'points' : known;
  const usual =
    { lines: SERIES_COLOURS, points: SERIES_COLOURS, heat: HEAT_ROWS, number: HEAT_ROWS }[view as string] ??
    STATS_ROWS;
  const most = view === 'lines' || view === 'points' ? SERIES_COLOURS : MAX_STATS_ROWS;
  return {
    ...parseSearch(`${address}`),
    signal: signalIn(address),
    measures: measures.length > 0 ? measures : [field ? short : 'count()'],
    by: listed('by'),
    extract: address.get('extract') ?? '',
    view,
    sort: address.get('sort') ?? '',
    isAscending: address.get('order') === 'asc',
    limit: Math.min(most, Math.floor(Number(address.get('limit'))) || usual),
    hidden: listed('hide'),
  };
}

export function isOverTime({ view, by }: Question): boolean {
  return view === 'bars' ? by.length === 0 : view !== 'table' && view !== 'number';
}

/** So that a time axis fits the records that have something to draw. */
function withFields(q: string, measures: string[]): string {
  const terms = measures
    .map(parseMeasure)
    .map((each) => each && 'field' in each && `${nameInQuery(each.field)}:*`);
  return terms.every(Boolean) ? withTerm(q, [...new Set(terms)].join(' OR '), 'include') : q;
}

export const rankingOf = ({ measures, sort }: Question): string =>
  measures.includes(sort) ? sort : measures[0];

export function parametersOf(question: Question, buckets: number): Parameters {
  const { signal, q, regex, since, until, by, extract, limit, measures, sort, isAscending } = question;
  const isByName = by.includes(sort);
  const measure = [...new Set([rankingOf(question), ...measures])];
  const steps: Parameters = isOverTime(question) ? { step: 'auto', buckets } : {};
  return {
    signal,
    q: isOverTime(question) ? withFields(q, measures) : q,
    regex,
    since,
    until,
    measure,
    by,
    extract,
    limit,
    order: isAscending && !isByName ? 'asc' : '',
    ...steps,
  };
}

export function describeMeasure(text: string): string {
  const measure = parseMeasure(text);
  if (!measure) return text;
  const name = NAMES[measure.name] ?? formatMeasure(measure).replace(/\(.*/s, '');
  const subject = 'q' in measure ? measure.q : measure.field;
  return subject ? `${name} of ${subject}` : name;
}

export const functionLabel = (name: string): string => NAMES[name] ?? name;

export function titleOf({ measures, by, q }: Question): string {
  return `${measures.map(describeMeasure).join(', ')}${by.length > 0 ? ` by ${by.join(', ')}` : ''}${q && ` (${q})`}`;
}
