/** Takes a partition out in two steps, so that a crash between them leaves nothing in doubt. */

import type { RemovalCause } from '@lanner/protocol/api-types';
import { type Database, type Transaction, writeDurably } from '../database/database.ts';
import type { Partition } from './plan.ts';
import { countRemoval } from './removals.ts';
import { type Housekeeping, runYielding } from './yielding.ts';

/** Its size is noted now. Asking Postgres later would take a lock, and so get in the way of the drop. */
export const dropping = (prefix: string) =>
  `state = 'dropping', written_bytes = pg_total_relation_size(to_regclass('${prefix}blocks_' || id))`;

/** Gives it up, unless it has had new arrivals meanwhile. */
export async function expire(
  sql: Database,
  prefix: string,
  { id, lastArrival }: Partition,
  cause: RemovalCause,
): Promise<void> {
  await writeDurably(sql, async (tx) => {
    const { count } = await tx`
      update ${tx.unsafe(prefix)}partitions set ${tx.unsafe(dropping(prefix))}
      where id = ${id} and state <> 'dropping' and (${cause !== 'age'} or last_arrival <= ${lastArrival})`;
    if (count > 0) await countLeftIn(tx, prefix, id, cause);
  });
}

export async function countLeftIn(
  tx: Transaction,
  prefix: string,
  id: number,
  cause: RemovalCause,
): Promise<void> {
  const [{ records }] = await tx<{ records: number }[]>`
    select coalesce(sum(record_count), 0) as records from ${tx.unsafe(prefix)}blocks where partition = ${id}`;
  await countRemoval(tx, prefix, cause, records);
}

/**
 * Deletes its files. Detaching it concurrently hides it from new queries, and waits for those that can see it.
 * https://www.postgresql.org/docs/current/sql-altertable.html#SQL-ALTERTABLE-DETACH-PARTITION
 */
export async function drop(housekeeping: Housekeeping, prefix: string, { id }: Partition): Promise<void> {
  const table = `${prefix}blocks_${id}`;
  const [attached] = await housekeeping.sql<{ isHalfway: boolean }[]>`
    select inhdetachpending as "isHalfway" from pg_inherits where inhrelid = to_regclass(${table})`;
  if (attached) {
    const manner = attached.isHalfway ? 'finalize' : 'concurrently';
    await runYielding(housekeeping, `alter table ${prefix}blocks detach partition ${table} ${manner}`);
  }
  await runYielding(
    housekeeping,
    `drop table if exists ${table}; delete from ${prefix}partitions where id = ${id}`,
  );
}
