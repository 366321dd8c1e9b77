/**
 * Postgres does not give the space of deleted rows back to the disk, short of a lock that would stop all queries.
 * So the live blocks move to another partition, in one transaction that nobody waits for, and the old one is dropped.
 */

import { type Database, writeDurably } from '../database/database.ts';
import { createPartition, isSameStep, type Limits, partitionBytes } from '../store/partitions.ts';
import { countLeftIn, dropping } from './drop.ts';
import type { Partition } from './plan.ts';

/** About what a row takes on disk, with its share of the pages and indexes. */
const ROW_BYTES =
  '(octet_length(data) + octet_length(bloom) + octet_length(directory) + octet_length(service)) * 1.045 + 300';

/** Less dead space than both of these is not worth a copy. An empty partition's files are a third of the second. */
const WASTE_SHARE = 0.08;
const WASTE_BYTES = 384 * 1024;

export async function pack(
  sql: Database,
  prefix: string,
  limits: Limits,
  source: Partition,
  all: Partition[],
): Promise<void> {
  const [{ live }] = await sql<{ live: number }[]>`
    select coalesce(sum(${sql.unsafe(ROW_BYTES)}), 0)::bigint as live from ${sql.unsafe(prefix)}blocks where partition = ${source.id}`;
  if (source.bytes - live < Math.max(WASTE_BYTES, WASTE_SHARE * source.bytes))
    return leave(sql, prefix, source);
  // Otherwise each burst of logs would end as a partition of its own.
  const earlier = all[all.indexOf(source) - 1];
  const total = all.reduce((sum, { bytes }) => sum + bytes, 0);
  const fits =
    earlier?.state === 'closed' &&
    earlier.isSpared === source.isSpared &&
    earlier.bytes + live < partitionBytes(limits, total) &&
    isSameStep(limits, all.length, earlier.firstArrival, source.lastArrival);
  await move(sql, prefix, source, Number.MAX_SAFE_INTEGER, fits ? earlier.id : undefined);
}

/** Notes that it needs no packing until it next changes. */
export async function leave(sql: Database, prefix: string, { id, quietMs }: Partition): Promise<void> {
  await sql`
    update ${sql.unsafe(prefix)}partitions set packed = true
    where id = ${id} and changed_at <= now() - ${quietMs} * interval '1 millisecond'`;
}

/** Moves the newest blocks, up to `keptBytes`, to the partition `into` or to a new one. The others expire. */
export async function move(
  sql: Database,
  prefix: string,
  source: Partition,
  keptBytes: number,
  into?: number,
): Promise<void> {
  const { id, place } = source;
  // Apart from the move, because the writer needs these two locks.
  await sql`update ${sql.unsafe(prefix)}partitions set state = 'closed' where id = ${id} and state = 'open'`;
  const target = into ?? (await writeDurably(sql, (tx) => createPartition(tx, prefix, source, place)));
  await writeDurably(sql, async (tx) => {
    const { count } =
      await tx`update ${tx.unsafe(prefix)}partitions set ${tx.unsafe(dropping(prefix))} where id = ${id} and state = 'closed'`;
    const held =
      await tx`select from ${tx.unsafe(prefix)}partitions where id = ${target} and state = 'closed' for update`;
    if (count === 0 || held.count === 0) throw new Error('another process has changed the partitions');
    const columns = tx.unsafe(`id, format, index_version, may_have_body_fields, record_count, raw_bytes,
      first_ms, last_ms, first_position, last_position, level_counts, service, directory, bloom, data`);
    await tx`
      with newest as (
        select id, sum(${tx.unsafe(ROW_BYTES)}) over (order by last_position desc, id desc) as bytes
        from ${tx.unsafe(prefix)}blocks where partition = ${id}
      ), moved as (
        delete from ${tx.unsafe(prefix)}blocks
        where partition = ${id} and id in (select id from newest where bytes <= ${Math.floor(keptBytes)}::bigint)
        returning ${columns}
      )
      insert into ${tx.unsafe(prefix)}blocks (partition, ${columns}) select ${target}, ${columns} from moved`;
    await tx`
      update ${tx.unsafe(prefix)}partitions target
      set last_arrival = greatest(target.last_arrival, source.last_arrival), spared_until = source.spared_until,
        written_bytes = pg_total_relation_size(to_regclass('${tx.unsafe(prefix)}blocks_' || target.id)),
        changed_at = now(), packed = target.packed or ${into === undefined}
      from ${tx.unsafe(prefix)}partitions source where target.id = ${target} and source.id = ${id}`;
    await countLeftIn(tx, prefix, id, 'size');
  });
}
