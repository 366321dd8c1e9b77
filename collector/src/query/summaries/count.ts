import { MAX_GROUPS } from '../../limits.ts';
import type { Filter } from '../match.ts';
import type { Reading } from '../scan.ts';
import { stats } from '../stats/stats.ts';

export interface Counted {
  total: number;
  /** Each value as JSON with its count, largest first. Empty without `by`. */
  groups: [string, number][];
}

export async function count(
  reading: Reading,
  filter: Filter,
  by?: string,
  limit = MAX_GROUPS,
): Promise<Counted> {
  const { total, rows } = await stats(reading, {
    filter,
    measures: [{ name: 'count' }],
    by: by === undefined ? [] : [by],
    limit,
    maxPasses: 1,
  });
  return { total, groups: by === undefined ? [] : rows.map(({ key, records }) => [key, records]) };
}
