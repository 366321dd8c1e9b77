import type { BlockParts } from '../block/block.ts';
import { type Filter, match } from '../query/match.ts';
import { type Merged, mergeBlocks } from '../store/merge.ts';

export function removeMatches({ parts, filter }: { parts: BlockParts[]; filter: Filter }): Merged {
  return mergeBlocks({ parts }, (block) => match(block, filter));
}

export const RETENTION_TASKS = { removeMatches };

export type RetentionTasks = typeof RETENTION_TASKS;
