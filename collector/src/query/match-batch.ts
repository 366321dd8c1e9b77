/** The tail's work on a worker: stream messages become blocks in memory, and meet the same matcher as history. */

import { Block, wholeBlock } from '../block/block.ts';
import type { EncodedBlock } from '../block/encode.ts';
import { MAX_PAGE_BYTES } from '../limits.ts';
import type { Batch } from '../store/batch.ts';
import { sealBatch } from '../store/seal.ts';
import type { SignalDescription } from '../store/signal-description.ts';
import { firstOf } from './first-of.ts';
import { type Filter, matchingRows } from './match.ts';
import { compare } from './order.ts';
import { possibleLevels } from './prune.ts';
import type { Query } from './syntax.ts';

export interface Matched {
  /** The JSON of each record, in order of arrival. */
  records: string[];
  /** Earlier matches that the limit left out. */
  skipped: number;
}

export function matchBatch(
  {
    batch,
    filter,
    limit,
  }: {
    batch: Batch;
    filter: Filter;
    limit: number;
  },
  description: SignalDescription,
): Matched {
  let total = 0;
  const hits = blocksOf(batch, description, filter.query).flatMap((block) => {
    const rows = matchingRows(block, filter);
    if (rows.length === 0) return [];
    total += rows.length;
    const render = description.jsonRenderer(block);
    return firstOf(block, rows, { kind: 'first', order: 'arrival', limit }).map((hit) => ({ hit, render }));
  });
  hits.sort((a, b) => compare(a.hit, b.hit, 'arrival'));
  const records: string[] = [];
  for (let bytes = 0; records.length < Math.min(limit, hits.length) && bytes <= MAX_PAGE_BYTES; ) {
    const { hit, render } = hits[records.length];
    const record = render(hit.row);
    records.push(record);
    bytes += record.length;
  }
  return { records: records.reverse(), skipped: total - records.length };
}

/** Blocks with all the records that can match. As in history, most that service and level rule out are never opened. */
export function blocksOf(batch: Batch, description: SignalDescription, query: Query): Block[] {
  return sealWhatCanBe(batch, description, query).map(
    (encoded) => new Block(wholeBlock(encoded), description),
  );
}

/** A message that cannot be sealed is one that the writer sets aside and reports, so history lacks it too. */
function sealWhatCanBe(batch: Batch, description: SignalDescription, query: Query): EncodedBlock[] {
  try {
    return sealBatch(batch, description, 'memory', (service) => possibleLevels(query, service)).blocks;
  } catch {
    if (batch.messages.length === 1) return [];
    return batch.messages.flatMap((message, number) => {
      const bytes = batch.bytes.subarray(number > 0 ? batch.messages[number - 1].end : 0, message.end);
      return sealWhatCanBe({ bytes, messages: [{ ...message, end: bytes.length }] }, description, query);
    });
  }
}
