import type { BlockParts } from '../block/block.ts';
import { type Filter, match } from '../query/match.ts';
import { type Merged, mergeBlocks } from '../store/merge.ts';
import type { SignalDescription } from '../store/signal-description.ts';

export function removeMatches(
  { parts, filter }: { parts: BlockParts[]; filter: Filter },
  description: SignalDescription,
): Merged {
  return mergeBlocks({ parts }, description, (block) => match(block, filter));
}

export const RETENTION_TASKS = { removeMatches };

export type RetentionTasks = typeof RETENTION_TASKS;
