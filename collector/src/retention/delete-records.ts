import type { ScanReport } from '@lanner/protocol/api-types';
import type { Database } from '../database/database.ts';
import type { History } from '../query/history.ts';
import type { Filter } from '../query/match.ts';
import type { StoredBlock } from '../query/snapshot.ts';
import { takeCensus } from '../query/summaries/census.ts';
import { pause } from '../runtime/pause.ts';
import type { Pool } from '../runtime/pool.ts';
import { readBlocks, replaceBlocks } from '../store/block-table.ts';
import type { SignalDescription } from '../store/signal-description.ts';
import { countRemoval } from './removals.ts';
import type { RetentionTasks } from './tasks.ts';

export interface DeletingParts {
  description: SignalDescription;
  history: History;
  sql: Database;
  pool: Pool<RetentionTasks>;
}

const RETRY_MS = 100;

/**
 * Writes each block that has matches again without them. The other records keep their ids. The filter must end at a
 * position, or new arrivals would keep this going. If it is cut short, running it again does the rest.
 */
export async function deleteRecords(
  parts: DeletingParts,
  filter: Filter,
  signal: AbortSignal,
): Promise<{ deleted: number } & ScanReport> {
  for (let deleted = 0; ; await pause(RETRY_MS, signal)) {
    const { census, ...report } = await parts.history.readCurrent(signal, async (reading) => ({
      census: await takeCensus(reading, filter),
    }));
    let isDone = true;
    for (const [block, matches] of census) {
      signal.throwIfAborted();
      // A block that was merged or moved meanwhile is found under its new name in the next round.
      if (await rewrite(parts, filter, block, matches)) deleted += matches;
      else isDone = false;
    }
    if (isDone) return { deleted, ...report };
  }
}

async function rewrite(
  { sql, pool, description }: DeletingParts,
  without: Filter,
  block: StoredBlock,
  matches: number,
): Promise<boolean> {
  const { prefix } = description;
  const rows = { partition: block.partition, ids: [block.id] };
  const isWhole = matches === block.recordCount;
  const parts = isWhole ? [] : await readBlocks(sql, prefix, rows);
  if (!isWhole && parts.length === 0) return false;
  const result = await pool.run('removeMatches', { parts, filter: without }, { description });
  if ('damaged' in result) throw new Error(`block ${block.id} cannot be read: ${result.reason}`);
  return replaceBlocks(sql, prefix, rows, result.blocks, (tx) => countRemoval(tx, prefix, 'query', matches));
}
