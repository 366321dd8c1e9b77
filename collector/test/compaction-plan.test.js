import { expect, test } from 'vitest';
import { MAX_BLOCK_RECORDS } from '../src/limits.ts';
import { planMerges } from '../src/store/compaction-plan.ts';

test('a long trickle ends in few blocks, and no record is rewritten more than a few times', () => {
  let blocks = [];
  let rewritten = 0;
  for (let id = 0; id < 40_000; id++) {
    blocks.push({ id, recordCount: 1, rawBytes: 100 });
    if (id % 8 !== 0) continue;
    for (const merge of planMerges(
      blocks.filter(({ recordCount }) => recordCount < MAX_BLOCK_RECORDS / 2),
      false,
    )) {
      const recordCount = merge.reduce((sum, block) => sum + block.recordCount, 0);
      expect(recordCount).toBeLessThanOrEqual(MAX_BLOCK_RECORDS);
      rewritten += recordCount;
      const whole = { id: merge[0].id, recordCount, rawBytes: recordCount * 100 };
      blocks = blocks.flatMap((block) =>
        block === merge[0] ? whole : [block].filter(() => !merge.includes(block)),
      );
    }
  }
  expect(blocks.length).toBeLessThan(30);
  expect(rewritten / 40_000).toBeLessThan(9);
});
