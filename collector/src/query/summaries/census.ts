import type { Filter } from '../match.ts';
import { type Reading, scan } from '../scan.ts';
import type { StoredBlock } from '../snapshot.ts';
import type { TimeSpan } from '../time-axis.ts';
import { sum } from './tallies.ts';

/** The blocks with matches, and how many each has. */
export type Census = Map<StoredBlock, number>;

export async function takeCensus(reading: Reading, filter: Filter): Promise<Census> {
  const census: Census = new Map();
  await scan(reading, {
    filter,
    order: 'any',
    goal: () => ({ kind: 'count' }),
    takeSummary: (block, levelCounts) => Boolean(census.set(block, sum(levelCounts))),
    takeFound: (block, { total }) => void (total > 0 && census.set(block, total)),
  });
  return census;
}

export function spanOf(census: Census): TimeSpan | undefined {
  let span: TimeSpan | undefined;
  for (const { firstMs, lastMs } of census.keys()) {
    span = {
      firstMs: Math.min(firstMs, span?.firstMs ?? firstMs),
      lastMs: Math.max(lastMs, span?.lastMs ?? lastMs),
    };
  }
  return span;
}
