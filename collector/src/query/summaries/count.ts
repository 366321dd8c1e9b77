import { LEVELS } from '@lanner/protocol/otlp';
import { MAX_GROUP_BYTES, MAX_GROUPS } from '../../limits.ts';
import { HAS_DOUBTFUL_COUNTS, insideCondition } from '../candidates.ts';
import type { Filter } from '../match.ts';
import { countsFromSummary, dependsOnLevel, needsNoColumns } from '../prune.ts';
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
  const addSummary = (service: string, levelCounts: number[] = []): true => {
    for (const [rank, records] of levelCounts.entries()) {
      total += records;
      if (by) addGroup(JSON.stringify(by === 'level' ? LEVELS[rank] : service), records);
    }
    return true;
  };
  const isInRows = by === undefined || by === 'service' || by === 'level';
  // Postgres then adds the rows up itself, and only the blocks at the ends of the range are listed.
  const inside = isInRows && needsNoColumns(filter.query) ? insideCondition(filter.range) : undefined;
  const isByLevel = by === 'level';
  const needsLevels = isByLevel || dependsOnLevel(filter.query);
  let summed = inside;
  for (const totals of inside ? await reading.snapshot.totals(inside) : []) {
    if (needsLevels && totals.isDoubtful) summed = `(${inside} and not ${HAS_DOUBTFUL_COUNTS})`;
    else addSummary(totals.service, countsFromSummary(filter.query, totals));
  }
  if (summed !== 'true') {
    await scan(reading, {
      filter,
      except: summed,
      order: 'any',
      goal: () => ({ kind: 'count', by }),
      isByLevel,
      takeSummary: ({ service }, levelCounts) => isInRows && addSummary(service, levelCounts),
      takeFound: (_, found) => {
        total += found.total;
        for (const [json, records] of found.tally) addGroup(String(json), records);
      },
    });
  }
  return {
    total,
    groups: [...groups].sort(([a, countA], [b, countB]) => countB - countA || (a < b ? -1 : 1)),
  };
}
