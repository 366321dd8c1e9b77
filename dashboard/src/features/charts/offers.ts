/** What a chart can be made of, most promising first. */

import type { FieldSummary } from '@lanner/protocol/api-types';
import { nameInQuery, withTerm } from '@lanner/protocol/query';
import { formatMeasure, isIdentifier, unitOfField } from '@lanner/protocol/stats';
import type { AddressChange } from '../../ui/query/address.ts';
import { ANY_ERROR, type PageSignal } from '../../ui/query/search.ts';

const ROUTE = /(?:^|[._])(?:route|endpoint|path|target|uri)$/i;
const USER = /(?:^|[._])(?:(?:end)?user|customer|account)(?:[._]?(?:id|name))?$/i;

/** With more values than this, a split shows only a small part of the records. */
const FEW_VALUES = 30;

/** Measurements come before ids and constants. */
export function numericNames(fields: FieldSummary[], signal: PageSignal): string[] {
  const rank = ({ name, distinct }: FieldSummary) => Number(isIdentifier(name)) * 2 + Number(distinct < 2);
  const names = fields
    .filter(({ numeric }) => numeric)
    .sort((a, b) => rank(a) - rank(b))
    .map(({ name }) => name);
  return signal === 'traces' ? ['duration', ...names] : names;
}

export function groupingNames(fields: FieldSummary[], signal: PageSignal): string[] {
  const rank = ({ distinct, numeric }: FieldSummary) =>
    Number(distinct < 2 || distinct > FEW_VALUES) * 2 + Number(numeric);
  const names = fields.toSorted((a, b) => rank(a) - rank(b)).map(({ name }) => name);
  return [...new Set(['service', signal === 'logs' ? 'level' : 'name', ...names])];
}

/** The usual questions, as far as the fields of the matching records allow them. */
export function usualQuestions(
  fields: FieldSummary[],
  signal: PageSignal,
  q: string,
): [label: string, AddressChange][] {
  const names = fields.map(({ name }) => name);
  const failed = ANY_ERROR[signal];
  const time = numericNames(fields, signal).find((name) =>
    ['ns', 'us', 'ms', 's'].includes(unitOfField(name, signal) ?? ''),
  );
  const route = names.find((name) => /route$/i.test(name)) ?? names.find((name) => ROUTE.test(name));
  const user = names.find((name) => USER.test(name));
  const having = (name: string, among = q) => withTerm(among, `${nameInQuery(name)}:*`, 'include');
  const latency = (field: string) => [
    ...[95, 50].map((percent) => formatMeasure({ name: 'percentile', field, percent })),
    'count()',
  ];
  const offered: ([string, AddressChange] | '' | false | undefined)[] = [
    time &&
      route && ['The slowest routes', { measure: latency(time), by: route, q: having(route), view: 'table' }],
    signal === 'traces' && [
      'The slowest operations',
      { measure: latency('duration'), by: ['service', 'name'], view: 'table' },
    ],
    user && [
      'The ten users with most errors',
      { by: user, q: having(user, withTerm(q, failed, 'include')), limit: '10', view: 'table' },
    ],
    ['The error rate by service', { measure: `share(${failed})`, by: 'service' }],
    ['The busiest services', { measure: 'count()', by: 'service', view: 'bars' }],
    time && ['Durations over time', { measure: formatMeasure({ name: 'avg', field: time }), view: 'heat' }],
  ];
  return offered.filter((offer) => Array.isArray(offer));
}
