import { LEVELS } from '@lanner/protocol/otlp';
import { HAS_DOUBTFUL_COUNTS, insideCondition } from '../candidates.ts';
import { isExtracted } from '../extract.ts';
import type { Filter } from '../match.ts';
import { countsFromSummary, dependsOnLevel, needsNoColumns, possibleLevels } from '../prune.ts';
import { type Reading, scan } from '../scan.ts';
import { bucketOf } from '../time-axis.ts';
import {
  addState,
  cellIn,
  emptyTable,
  groupIn,
  isTooLarge,
  mergeTables,
  type Table,
  type TableGoal,
  TooManyGroupsError,
} from './table.ts';

/** Fills a table with all matches. A block's row is enough for counts that depend only on service and level. */
export async function collect(reading: Reading, filter: Filter, goal: TableGoal): Promise<Table> {
  const { by, aggregates, axis, extract } = goal;
  const table = emptyTable(goal);
  const check = (each: Table): void => {
    if (!isTooLarge(each, goal)) return;
    throw new TooManyGroupsError(
      by.length > 0
        ? `${by.map((name) => `"${name}"`).join(' with ')} has too many different values to group by. Narrow the query or the time range.`
        : 'The answer needs too much memory. Ask for fewer measures, or a longer step.',
    );
  };
  const counted = aggregates.flatMap((each) => (each.kind === 'matches' ? each.query : []));
  const isInRows =
    by.every((name) => (name === 'service' || name === 'level') && !isExtracted(extract, name)) &&
    counted.filter(needsNoColumns).length === aggregates.length;
  const addSummary = (service: string, bucket: number, levelCounts: number[] = []): true => {
    const verdicts = counted.map((query) => possibleLevels(query, service));
    for (const [rank, records] of levelCounts.entries()) {
      const key = by.map((name) => JSON.stringify(name === 'level' ? LEVELS[rank] : service)).join();
      const group = records > 0 && groupIn(table, goal, key);
      if (!group) continue;
      const cell = cellIn(table, group, bucket);
      table.records[cell] += records;
      for (const [place, byRank] of verdicts.entries())
        if (byRank[rank]) addState(table, goal, place, cell, records);
    }
    check(table);
    return true;
  };

  // Postgres then adds the rows up itself, and only the blocks at the ends of the range are listed.
  const inside =
    isInRows && !axis && needsNoColumns(filter.query) ? insideCondition(filter.range) : undefined;
  const isByLevel = by.includes('level') || counted.some(dependsOnLevel);
  const needsLevels = isByLevel || dependsOnLevel(filter.query);
  let summed = inside;
  for (const totals of inside ? await reading.snapshot.totals(inside) : []) {
    if (needsLevels && totals.isDoubtful) summed = `(${inside} and not ${HAS_DOUBTFUL_COUNTS})`;
    else addSummary(totals.service, 0, countsFromSummary(filter.query, totals));
  }
  if (summed === 'true') return table;
  await scan(reading, {
    filter,
    except: summed,
    order: 'any',
    goal: () => goal,
    isByLevel,
    takeSummary({ service, firstMs, lastMs }, levelCounts) {
      const [first, last] = [firstMs, lastMs].map((ms) => (axis ? bucketOf(axis, ms) : 0));
      return isInRows && first === last && addSummary(service, first, levelCounts);
    },
    takeFound(_, found) {
      if (!found.table) return;
      check(found.table);
      check(mergeTables(table, found.table, goal));
    },
  });
  return table;
}
