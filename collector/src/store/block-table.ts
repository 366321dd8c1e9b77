/** The rows of `lanner.blocks`, as the writer and the compactor need them. */

import { type BlockParts, wholeBlock } from '../block/block.ts';
import type { BlockIndex, EncodedBlock } from '../block/encode.ts';
import { reclaimAfter } from '../bytes/reclaim.ts';
import { type Database, type Transaction, writeDurably } from '../database/database.ts';
import { copyBlocks } from './copy-blocks.ts';
import { type Limits, partitionFor } from './partitions.ts';

interface Rows {
  partition: number;
  ids: number[];
}

class GoneError extends Error {}

/** Adds newly arrived blocks. */
export async function appendBlocks(
  tx: Transaction,
  prefix: string,
  limits: Limits,
  blocks: EncodedBlock[],
  arrival: Date,
): Promise<void> {
  if (blocks.length === 0) return;
  const bytes = blocks.reduce(
    (sum, { data, bloom, directory }) => sum + data.length + bloom.length + directory.length,
    0,
  );
  await copyBlocks(tx, prefix, await partitionFor(tx, prefix, limits, arrival, bytes), blocks);
}

/** Those of the blocks that are still there, whole. */
export async function readBlocks(
  sql: Database,
  prefix: string,
  { partition, ids }: Rows,
): Promise<(BlockParts & { id: number })[]> {
  const rows = await sql<
    (Omit<BlockParts, 'service' | 'pieces'> & { id: number; service: Buffer; data: Buffer })[]
  >`
    select id, format, index_version as "indexVersion", may_have_body_fields as "mayHaveBodyFields", service,
      record_count as "recordCount", directory, data from ${sql.unsafe(prefix)}blocks
    where partition = ${partition} and id = any(${ids}::bigint[])`;
  reclaimAfter(rows.reduce((sum, { data }) => sum + data.length, 0));
  return rows.map((row) => ({ id: row.id, ...wholeBlock({ ...row, service: row.service.toString() }) }));
}

/** Puts `blocks` in the place of others, all at once, and runs `also` in the same transaction. */
export function replaceBlocks(
  sql: Database,
  prefix: string,
  { partition, ids }: Rows,
  blocks: EncodedBlock[],
  also?: (tx: Transaction) => Promise<unknown>,
): Promise<boolean> {
  return changeBlocks(sql, prefix, partition, async (tx) => {
    const { count } = await tx`
      delete from ${tx.unsafe(prefix)}blocks where partition = ${partition} and id = any(${ids}::bigint[])`;
    if (count < ids.length) throw new GoneError();
    await copyBlocks(tx, prefix, partition, blocks);
    await also?.(tx);
  });
}

/** Leaves the data where it lies, and also a filter that is the same as before, so that neither becomes dead space. */
export function replaceIndex(
  sql: Database,
  prefix: string,
  { partition, ids }: Rows,
  index: BlockIndex,
): Promise<boolean> {
  return changeBlocks(sql, prefix, partition, async (tx) => {
    const { count } = await tx`
      update ${tx.unsafe(prefix)}blocks
      set index_version = ${index.indexVersion}, may_have_body_fields = ${index.mayHaveBodyFields},
        level_counts = ${index.levelCounts}::integer[], bloom = case when bloom = fresh then bloom else fresh end
      from (select ${Buffer.from(index.bloom)}::bytea as fresh) given
      where partition = ${partition} and id = any(${ids}::bigint[])`;
    if (count < ids.length) throw new GoneError();
  });
}

/**
 * False, with nothing changed, when somebody else has merged, moved or removed one of the blocks. Every change to a
 * partition's blocks holds its row in `lanner.partitions`, so no two can cross.
 */
async function changeBlocks(
  sql: Database,
  prefix: string,
  partition: number,
  change: (tx: Transaction) => Promise<void>,
): Promise<boolean> {
  try {
    await writeDurably(sql, async (tx) => {
      const held = await tx`
        update ${tx.unsafe(prefix)}partitions set changed_at = now(), packed = false
        where id = ${partition} and state <> 'dropping'`;
      if (held.count === 0) throw new GoneError();
      await change(tx);
    });
    return true;
  } catch (error) {
    if (error instanceof GoneError) return false;
    throw error;
  }
}
