import { MAX_BLOCK_BYTES, MAX_BLOCK_RECORDS } from '../limits.ts';

export interface SmallBlock {
  id: number;
  recordCount: number;
  rawBytes: number;
}

/** While a service is still logging, a merge waits for this many blocks, so that few records are written often. */
const FAN_IN = 8;

/** Bounds one transaction, and the rows fetched for it. */
const MAX_MERGED_BLOCKS = 512;

function fullnessOf({ recordCount, rawBytes }: SmallBlock): number {
  return Math.max(recordCount / MAX_BLOCK_RECORDS, rawBytes / MAX_BLOCK_BYTES);
}

/**
 * Groups the small blocks of one service and partition, given in order of arrival, into merges. Only
 * neighbours are merged, so that a block's span of time stays short. `settled` means that no more are coming.
 */
export function planMerges(blocks: SmallBlock[], settled: boolean): SmallBlock[][] {
  const merges: SmallBlock[][] = [];
  let run: SmallBlock[] = [];
  let records = 0;
  let bytes = 0;
  for (const block of blocks) {
    records += block.recordCount;
    bytes += block.rawBytes;
    if (records > MAX_BLOCK_RECORDS || bytes > MAX_BLOCK_BYTES || run.length === MAX_MERGED_BLOCKS) {
      merges.push(run);
      run = [];
      records = block.recordCount;
      bytes = block.rawBytes;
    }
    run.push(block);
  }
  merges.push(settled ? run : balancedEnd(run));
  return merges.filter((merge) => merge.length > 1);
}

/** The longest end of the run whose first block is not most of it: a merge then at least doubles a block. */
function balancedEnd(run: SmallBlock[]): SmallBlock[] {
  let total = run.reduce((sum, block) => sum + fullnessOf(block), 0);
  for (let start = 0; run.length - start >= FAN_IN; start++) {
    if (fullnessOf(run[start]) <= total / 2) return run.slice(start);
    total -= fullnessOf(run[start]);
  }
  return [];
}
