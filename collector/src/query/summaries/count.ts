import { MAX_GROUP_BYTES, MAX_GROUPS } from '../../limits.ts';
import { LEVELS } from '../../otlp/level.ts';
import type { Filter } from '../match.ts';
import { type Reading, scan } from '../scan.ts';
import { addTo } from './tallies.ts';

export interface Counted {
  total: number;
  /** Each value as JSON with its count, largest first. Empty without `by`. */
  groups: [string, number][];
}

export class TooManyGroupsError extends Error {}

export async function count(reading: Reading, filter: Filter, by?: string): Promise<Counted> {
  const groups = new Map<string, number>();
  let groupBytes = 0;
  let total = 0;
  const addGroup = (json: string, records: number): void => {
    if (records === 0) return;
    if (!groups.has(json)) groupBytes += json.length;
    addTo(groups, json, records);
    if (groups.size <= MAX_GROUPS && groupBytes <= MAX_GROUP_BYTES) return;
    throw new TooManyGroupsError(
      `"${by}" has too many different values to count by. Narrow the query or the time range.`,
    );
  };
  await scan(reading, {
    filter,
    order: 'any',
    goal: () => ({ kind: 'count', by }),
    takeSummary: ({ service }, levelCounts) => {
      if (by !== undefined && by !== 'service' && by !== 'level') return false;
      for (const [rank, records] of levelCounts.entries()) {
        total += records;
        if (by) addGroup(JSON.stringify(by === 'level' ? LEVELS[rank] : service), records);
      }
      return true;
    },
    takeFound: (_, found) => {
      total += found.total;
      for (const [json, records] of found.tally) addGroup(String(json), records);
    },
  });
  return {
    total,
    groups: [...groups].sort(([a, countA], [b, countB]) => countB - countA || (a < b ? -1 : 1)),
  };
}
