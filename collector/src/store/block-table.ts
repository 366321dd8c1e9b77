/** Writing to `lanner.blocks` and its partitions. */

import { MAX_PARTITION_BYTES } from '../limits.ts';
import type { EncodedBlock } from './block/encode.ts';
import type { Transaction } from './database.ts';

const DAY_MS = 86_400_000;

export async function insertBlocks(
  tx: Transaction,
  partition: number,
  blocks: EncodedBlock[],
): Promise<void> {
  await Promise.all(
    blocks.map(
      (block) => tx`
        insert into lanner.blocks (partition, format, record_count, raw_bytes, first_ms, last_ms,
          first_position, last_position, level_counts, service, directory, bloom, data)
        values (${partition}, ${block.format}, ${block.recordCount}, ${block.rawBytes}, ${block.firstMs},
          ${block.lastMs}, ${block.firstPosition}, ${block.lastPosition}, ${block.levelCounts}::integer[],
          ${Buffer.from(block.service)}, ${block.directory}, ${block.bloom}, ${block.data})`,
    ),
  );
}

/** Adds newly arrived blocks to the newest partition, or to a new one when that is full or from another day. */
export async function appendBlocks(tx: Transaction, blocks: EncodedBlock[], arrival: Date): Promise<void> {
  if (blocks.length === 0) return;
  const bytes = blocks.reduce(
    (sum, { data, bloom, directory }) => sum + data.length + bloom.length + directory.length,
    0,
  );
  const [newest] = await tx<{ id: number; first_arrival: Date; written_bytes: number }[]>`
    select id, first_arrival, written_bytes from lanner.partitions order by id desc limit 1`;
  const fits =
    newest && newest.written_bytes < MAX_PARTITION_BYTES && dayOf(arrival) <= dayOf(newest.first_arrival);
  const partition = fits ? newest.id : await openPartition(tx, (newest?.id ?? 0) + 1, arrival);
  await Promise.all([
    insertBlocks(tx, partition, blocks),
    tx`
      update lanner.partitions
      set written_bytes = written_bytes + ${bytes}, last_arrival = greatest(last_arrival, ${arrival})
      where id = ${partition}`,
  ]);
}

function dayOf(time: Date): number {
  return Math.floor(time.getTime() / DAY_MS);
}

async function openPartition(tx: Transaction, id: number, arrival: Date): Promise<number> {
  const { count } = await tx`
    insert into lanner.partitions values (${id}, ${arrival}, ${arrival}, 0) on conflict do nothing`;
  if (count === 0) return id;
  // Attaching, unlike "create table ... partition of", does not wait for running queries. Compaction leaves
  // dead rows all day, so vacuum is asked to come early and make their space usable again.
  await tx
    .unsafe(`
      create table lanner.blocks_${id} (like lanner.blocks including defaults including storage)
        with (autovacuum_vacuum_scale_factor = 0.02, toast.autovacuum_vacuum_scale_factor = 0.02);
      alter table lanner.blocks attach partition lanner.blocks_${id} for values in (${id})`)
    .simple();
  return id;
}
