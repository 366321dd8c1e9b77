import { MalformedError } from '@lanner/protocol/protobuf';
import { contentsOf } from '../block/contents.ts';
import { MAX_SCAN_BLOCKS, MAX_SCAN_BYTES } from '../limits.ts';
import type { Pool } from '../runtime/pool.ts';
import type { SignalDescription } from '../store/signal-description.ts';
import { candidateCondition } from './candidates.ts';
import type { Filter, Range } from './match.ts';
import { boundsWithin, countsFromSummary, dependsOnLevel, hasFinalCounts, possibleLevels } from './prune.ts';
import { columnsToScan, type Found, type Goal } from './scan-blocks.ts';
import type { BLOCK_ORDER, ByteRange, Snapshot, StoredBlock } from './snapshot.ts';
import type { QueryTasks } from './tasks.ts';

/** What one query runs with. */
export interface Reading {
  description: SignalDescription;
  snapshot: Snapshot;
  pool: Pool<QueryTasks>;
  reportDamage(block: StoredBlock, reason: string): void;
}

export interface ScanPlan {
  filter: Filter;
  order: keyof typeof BLOCK_ORDER;
  /** These blocks alone, in place of all that may match. */
  blocks?: StoredBlock[];
  /** A condition on `lanner.blocks` for those that are dealt with already. */
  except?: string | undefined;
  /** Asked anew for each group of blocks, so it may narrow as results come in. */
  goal(): Goal;
  /** Whether neither this block nor any after it can change the answer. */
  isPastTheEnd?(block: StoredBlock): boolean;
  /** For a query that the first few blocks are likely to answer. */
  startsSmall?: boolean;
  /** Offers a block whose matches by level are known from its row. True means that it need not be opened. */
  takeSummary?(block: StoredBlock, levelCounts: number[]): boolean;
  /** `takeSummary` tells the levels apart, and does not only add them up. */
  isByLevel?: boolean;
  takeFound(block: StoredBlock, found: Found): void;
}

interface Wanted {
  block: StoredBlock;
  range: Range;
  byteRanges: ByteRange[];
}

/** A query that may end early starts with this few blocks, and doubles from there. */
const FIRST_GROUP_BLOCKS = 4;

/** Walks the blocks that may match, and has the workers open those that their rows cannot answer for. */
export async function scan(reading: Reading, plan: ScanPlan): Promise<void> {
  const { snapshot, pool } = reading;
  const running = new Set<Promise<void>>();
  let group: Wanted[] = [];
  let groupBytes = 0;
  let groupBlocks = plan.startsSmall ? FIRST_GROUP_BLOCKS : MAX_SCAN_BLOCKS / 4;
  const dispatch = async (): Promise<void> => {
    const work = scanGroup(reading, plan, group).then(() => void running.delete(work));
    // A failure stays in `running`, where it is awaited. This only keeps it from counting as unhandled till then.
    work.catch(() => {});
    running.add(work);
    // One more than there are threads, so that Postgres fetches while they scan.
    const most = groupBlocks < MAX_SCAN_BLOCKS / 4 ? 1 : pool.threads + 1;
    group = [];
    groupBytes = 0;
    groupBlocks = Math.min(MAX_SCAN_BLOCKS, groupBlocks * 2);
    while (running.size >= most) await Promise.race(running);
  };

  const condition = `${candidateCondition(plan.filter)} and not ${plan.except ?? false}`;
  try {
    for await (const block of plan.blocks ?? snapshot.blocks(condition, plan.order)) {
      if (plan.isPastTheEnd?.(block)) break;
      const wanted = whatToOpen(reading, plan, block);
      if (!wanted) continue;
      groupBytes += block.rawBytes;
      if (group.push(wanted) >= groupBlocks || groupBytes >= MAX_SCAN_BYTES) await dispatch();
    }
    if (group.length > 0) await dispatch();
    await Promise.all(running);
  } finally {
    // Nothing may still use the transaction once it ends.
    await Promise.allSettled(running);
  }
}

function whatToOpen(
  { description, reportDamage }: Reading,
  plan: ScanPlan,
  block: StoredBlock,
): Wanted | undefined {
  const { query } = plan.filter;
  const range = boundsWithin(plan.filter.range, block);
  const trustsCounts = hasFinalCounts(block) || !(plan.isByLevel || dependsOnLevel(query));
  if (!trustsCounts && !possibleLevels(query, block.service).includes(true)) return undefined;
  const levelCounts = trustsCounts ? countsFromSummary(query, block) : undefined;
  if (levelCounts?.every((count) => count === 0)) return undefined;
  if (levelCounts && Object.keys(range).length === 0 && plan.takeSummary?.(block, levelCounts))
    return undefined;
  try {
    const directory = contentsOf(block, description);
    const columns = columnsToScan(directory, { query, range }, plan.goal());
    return { block, range, byteRanges: columns.map((column) => directory.extents[column]) };
  } catch (error) {
    if (!(error instanceof MalformedError)) throw error;
    reportDamage(block, error.message);
    return undefined;
  }
}

async function scanGroup(
  { description, snapshot, pool, reportDamage }: Reading,
  plan: ScanPlan,
  group: Wanted[],
): Promise<void> {
  const fetched = await snapshot.fetch(group);
  snapshot.signal.throwIfAborted();
  const blocks = fetched.map((parts, number) => ({ parts, range: group[number].range }));
  const move = fetched.flatMap(({ pieces }) => pieces.map(({ bytes }) => bytes));
  const results = await pool.run(
    'scanBlocks',
    { query: plan.filter.query, goal: plan.goal(), blocks },
    { move, description },
  );
  for (const [number, result] of results.entries()) {
    if ('damage' in result) reportDamage(group[number].block, result.damage);
    else plan.takeFound(group[number].block, result);
  }
}
