/** Which partition of `lanner.blocks` new blocks go to. Dropping a partition is how space returns to the disk. */

import type { Transaction } from '../database/database.ts';
import { MIN_PARTITION_BYTES, USUAL_PARTITION_BYTES } from '../limits.ts';

/** Infinity is no limit. */
export interface Limits {
  maxAgeMs: number;
  maxBytes: number;
}

export interface Span {
  firstArrival: Date;
  lastArrival: Date;
}

const DAY_MS = 86_400_000;

/** Logs expire in this many steps of time, which makes a day of the default, and of size. */
const AGE_STEPS = 14;
const SIZE_STEPS = 16;

/** Each query locks every partition. So when there are more than this, new ones grow. */
const USUAL_PARTITIONS = 32;

export function partitionBytes({ maxBytes }: Limits, storedBytes: number): number {
  const usual = Math.max(USUAL_PARTITION_BYTES, storedBytes / USUAL_PARTITIONS);
  return Math.max(MIN_PARTITION_BYTES, Math.min(usual, maxBytes / SIZE_STEPS));
}

export function isSameStep({ maxAgeMs }: Limits, partitions: number, first: Date, later: Date): boolean {
  const usual = DAY_MS * 2 ** Math.floor(partitions / USUAL_PARTITIONS);
  const stepMs = Math.max(1000, Math.min(usual, maxAgeMs / AGE_STEPS));
  return Math.floor(later.getTime() / stepMs) <= Math.floor(first.getTime() / stepMs);
}

/** The open partition, or a new one when that is full or too old. It stays open until the transaction ends. */
export async function partitionFor(
  tx: Transaction,
  prefix: string,
  limits: Limits,
  arrival: Date,
  bytes: number,
): Promise<number> {
  const [open] = await tx<{ id: number; first: Date; size: number; total: number; partitions: number }[]>`
    update ${tx.unsafe(prefix)}partitions
    set written_bytes = written_bytes + ${bytes}, changed_at = now(), packed = false
    where id = (select max(id) from ${tx.unsafe(prefix)}partitions where state = 'open') and state = 'open'
    returning id, first_arrival as first,
      greatest(written_bytes - ${bytes}, pg_total_relation_size(to_regclass('${tx.unsafe(prefix)}blocks_' || id))) as size,
      (select sum(written_bytes)::bigint from ${tx.unsafe(prefix)}partitions) as total,
      (select count(*) from ${tx.unsafe(prefix)}partitions) as partitions`;
  if (
    open &&
    open.size < partitionBytes(limits, open.total) &&
    isSameStep(limits, open.partitions, open.first, arrival)
  ) {
    await tx`update ${tx.unsafe(prefix)}partitions set last_arrival = greatest(last_arrival, ${arrival}) where id = ${open.id}`;
    return open.id;
  }
  await tx`update ${tx.unsafe(prefix)}partitions set state = 'closed' where state = 'open'`;
  return createPartition(tx, prefix, { firstArrival: arrival, lastArrival: arrival });
}

/** With a `place`, it is a closed one that takes another's place. */
export async function createPartition(
  tx: Transaction,
  prefix: string,
  span: Span,
  place?: number,
): Promise<number> {
  const [{ id }] = await tx<{ id: number }[]>`
    insert into ${tx.unsafe(prefix)}partitions (id, place, state, first_arrival, last_arrival, written_bytes, spared_until)
    select id, coalesce(${place ?? null}::integer, id), ${place === undefined ? 'open' : 'closed'},
      ${span.firstArrival}, ${span.lastArrival}, 0,
      -- For messages that have waited in the stream through the upgrade that brought retention.
      (select applied_at + interval '14 days' from lanner.migrations where number = 5 and applied_at > ${span.lastArrival})
    from nextval('${tx.unsafe(prefix)}partition_ids') id returning id`;
  // Attaching, unlike "create table ... partition of", does not wait for running queries. Compaction leaves
  // dead rows all day, so vacuum is asked to come early and make their space usable again.
  await tx
    .unsafe(`
      create table ${prefix}blocks_${id} (like ${prefix}blocks including defaults including storage)
        with (autovacuum_vacuum_scale_factor = 0.02, toast.autovacuum_vacuum_scale_factor = 0.02);
      alter table ${prefix}blocks attach partition ${prefix}blocks_${id} for values in (${id})`)
    .simple();
  return id;
}
