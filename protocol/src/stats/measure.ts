import { isBareName, unquoted } from '../query/clauses.ts';
import { nameInQuery } from '../query/term.ts';

const OF_RECORDS = ['count', 'rate', 'share'] as const;
const OF_FIELD = ['distinct', 'sum', 'avg', 'min', 'max', 'last'] as const;

export type Measure =
  /** Of the records that also match `q`. */
  | { name: (typeof OF_RECORDS)[number]; q: string }
  | { name: (typeof OF_FIELD)[number]; field: string }
  | { name: 'percentile'; field: string; percent: number };

export const MEASURE_FORMS =
  'count(), rate(), share(QUERY), or one of distinct, sum, avg, min, max, last and a percentile with a field, as in p95(duration_ms)';

export function parseMeasure(text: string): Measure | undefined {
  const [, typed = '', inside = ''] = /^([a-z][\w.]*)\s*(?:\((.*)\))?$/is.exec(text.trim()) ?? [];
  const [called, argument] = [typed.toLowerCase(), inside.trim()];
  const ofRecords = OF_RECORDS.find((name) => name === called);
  if (ofRecords === 'share') return argument ? { name: ofRecords, q: argument } : undefined;
  // As in SQL, `count(user_id)` counts the records that have that field.
  if (ofRecords) return { name: ofRecords, q: isBareName(argument) ? `${argument}:*` : argument };
  const field = unquoted(argument);
  if (!field) return undefined;
  const ofField = OF_FIELD.find((name) => name === called);
  if (ofField) return { name: ofField, field };
  const percent = called === 'median' ? '50' : /^p(100|\d\d?(?:\.\d{1,3})?)$/.exec(called)?.[1];
  return percent === undefined ? undefined : { name: 'percentile', field, percent: Number(percent) };
}

export function formatMeasure(measure: Measure): string {
  if ('q' in measure) return `${measure.name}(${measure.q})`;
  return `${'percent' in measure ? `p${measure.percent}` : measure.name}(${nameInQuery(measure.field)})`;
}

/** Whether the name says that its numbers label things, so that adding them up means nothing. */
export const isIdentifier = (field: string): boolean =>
  /(?:^|[._])(?:p?id|port|line_number)$|[a-z]Id$/.test(field);
