import { Block, type BlockParts } from '../block/block.ts';
import type { BlockIndex } from '../block/encode.ts';
import { type Merged, mergeBlocks } from './merge.ts';
import type { SignalDescription } from './signal-description.ts';

/**
 * A worker's task: indexes a block by the present rules. Levels that come from bodies are kept in the data, so a
 * block in which one changes is written anew. Any other needs only new summaries in its row.
 */
export function reindexBlock(
  parts: BlockParts,
  description: SignalDescription,
): Merged | { index: BlockIndex } {
  const fresh = mergeBlocks({ parts: [parts], purpose: 'index' }, description);
  if (!('blocks' in fresh)) return fresh;
  const [{ indexVersion, mayHaveBodyFields, levelCounts, bloom }] = fresh.blocks;
  if (new Block(parts, description).hasStaleLevels()) return mergeBlocks({ parts: [parts] }, description);
  return { index: { indexVersion, mayHaveBodyFields, levelCounts, bloom } };
}
