/** A sample of a query's matches, spread over all of them, for summaries that would cost too much on every record. */

import type { Sampling } from '@lanner/protocol/api-types';
import { MAX_SAMPLE_BLOCKS, MAX_SAMPLE_RECORDS } from '../../limits.ts';
import type { Filter } from '../match.ts';
import { type Reading, scan } from '../scan.ts';
import type { SampledGoal } from '../scan-blocks.ts';
import type { Census } from './census.ts';
import { addTo, sum, type Tally } from './tallies.ts';

/** Tallies a sample, and scales the counts up to all matches. With few enough matches, they are exact. */
export async function tallySample(
  reading: Reading,
  filter: Filter,
  census: Census,
  goal: SampledGoal,
): Promise<Sampling & { tally: Tally }> {
  const standsFor = chooseBlocks(census);
  const inChosen = sum([...standsFor.keys()].map((block) => census.get(block) ?? 0));
  const share = Math.min(1, MAX_SAMPLE_RECORDS / inChosen);
  const tally: Tally = new Map();
  let sampled = 0;
  await scan(reading, {
    filter,
    order: 'any',
    blocks: [...standsFor.keys()],
    goal: () => ({ ...goal, share }),
    takeFound: (block, found) => {
      sampled += found.total;
      for (const [key, count] of found.tally)
        addTo(tally, key, (count * (standsFor.get(block) ?? 0)) / found.total);
    },
  });
  return { total: sum([...census.values()]), sampled, tally };
}

/**
 * Returns the blocks to open, each with the number of matches that it stands for. Of too many, it takes the block
 * of every nth match, going service by service through time, so that each service and period has its share.
 */
function chooseBlocks(census: Census): Census {
  if (census.size <= MAX_SAMPLE_BLOCKS) return census;
  const interval = sum([...census.values()]) / MAX_SAMPLE_BLOCKS;
  const inOrder = [...census].sort(([a], [b]) =>
    a.service === b.service ? a.firstMs - b.firstMs : Number(a.service > b.service) - 0.5,
  );
  const chosen: Census = new Map();
  let passed = 0;
  for (const [block, matches] of inOrder) {
    const marks = Math.round((passed + matches) / interval) - Math.round(passed / interval);
    if (marks > 0) chosen.set(block, marks * interval);
    passed += matches;
  }
  return chosen;
}
