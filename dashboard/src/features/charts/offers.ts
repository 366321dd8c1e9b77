/** What a chart can be made of, most promising first. */

import type { FieldSummary } from '@lanner/protocol/api-types';

const AGGREGATES = new Map([
  ['avg', 'Average'],
  ['min', 'Minimum'],
  ['max', 'Maximum'],
  ['p50', 'Median'],
  ['p75', '75th percentile'],
  ['p90', '90th percentile'],
  ['p95', '95th percentile'],
  ['p99', '99th percentile'],
  ['p99.9', '99.9th percentile'],
  ['sum', 'Sum'],
  ['count', 'Count'],
]);

const IDENTIFIER = /(?:^|[._])(?:p?id|port|line_number)$|[a-z]Id$/;

/** With more values than this, a split shows only a small part of the records. */
const FEW_VALUES = 30;

/** The address may name any percentile. */
export const aggregatesWith = (agg: string): string[] => [...new Set([...AGGREGATES.keys(), agg])];

export const aggregateLabel = (agg: string): string => AGGREGATES.get(agg) ?? agg;

/** Measurements come before ids and constants. */
export function numericFields(fields: FieldSummary[]): FieldSummary[] {
  const rank = ({ name, distinct }: FieldSummary) => Number(IDENTIFIER.test(name)) * 2 + Number(distinct < 2);
  return fields.filter(({ numeric }) => numeric).sort((a, b) => rank(a) - rank(b));
}

export function splittingNames(fields: FieldSummary[], charted: string): string[] {
  const rank = ({ distinct, numeric }: FieldSummary) =>
    Number(distinct < 2 || distinct > FEW_VALUES) * 2 + Number(numeric);
  const names = fields.toSorted((a, b) => rank(a) - rank(b)).map(({ name }) => name);
  return [...new Set(['service', 'level', ...names])].filter((name) => name !== charted);
}
