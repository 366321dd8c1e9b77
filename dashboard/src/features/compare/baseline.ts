/** What a search is compared with. */

import { conditionsOf, fieldIn, withTerm } from '@lanner/protocol/query';
import type { Parameters } from '../../api/client.ts';
import type { Search } from '../../ui/query/search.ts';

export const BASELINES = { rest: 'The others', before: 'The period before', other: 'Another search' };
export type Baseline = keyof typeof BASELINES;

/** A drag over time alone selects a spike. Any other condition that came last selects records among others. */
export function baselineIn(address: URLSearchParams, { q, regex, since, until }: Search): Baseline {
  const chosen = address.get('baseline') ?? '';
  if (Object.hasOwn(BASELINES, chosen)) return chosen as Baseline;
  if (address.has('baselineQ')) return 'other';
  const isSpike = since && until && fieldIn(conditionsOf(q).at(-1) ?? '')?.name !== 'duration';
  return (q || regex) && !isSpike ? 'rest' : 'before';
}

/** The same search with its last condition turned round: the checkouts that did not fail, and not all else. */
export function theOthers(q: string): string {
  const conditions = conditionsOf(q);
  const last = conditions.pop();
  return last ? withTerm(conditions.join(' '), last, 'exclude') : '';
}

/** Undefined while the search gives nothing to compare with. */
export function parametersOf(
  baseline: Baseline,
  { q, regex, since }: Search,
  baselineQ: string,
): Parameters | undefined {
  if (baseline === 'before') return since ? { baseline } : undefined;
  if (baseline === 'other') return baselineQ ? { baselineQ, baselineRegex: regex } : undefined;
  if (q.trim()) return { baselineQ: theOthers(q), baselineRegex: regex };
  return regex ? { baseline } : undefined;
}
