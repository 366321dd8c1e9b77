/** How far the stream is stored, as `lanner.epochs` says. */

import { setTimeout } from 'node:timers/promises';
import type { Queryable } from '../database/database.ts';
import type { OtlpStream, StreamState } from '../stream/otlp-stream.ts';
import { isIntact, lastArrivedBy } from '../stream/rollback.ts';
import { positionOf } from './position.ts';

/** A leader that is cut off from its cluster answers with old figures until it steps down, within this time. */
const STEP_DOWN_MS = 20_000;

export interface Progress {
  epoch: number;
  /** Every message of the epoch up to this one is in Postgres, and no later one is. */
  storedSequence: number;
  stream: StreamState;
}

/** Undefined for a database that has never met a stream. */
export async function newestEpoch(sql: Queryable, prefix: string): Promise<number | undefined> {
  const [{ epoch }] = await sql<
    { epoch: number | null }[]
  >`select max(epoch) as epoch from ${sql.unsafe(prefix)}epochs`;
  return epoch ?? undefined;
}

/** The position of the newest stored message. */
export async function storedPosition(sql: Queryable, prefix: string): Promise<number> {
  const [row] = await sql<{ epoch: number; stored_sequence: number }[]>`
    select epoch, stored_sequence from ${sql.unsafe(prefix)}epochs order by epoch desc limit 1`;
  return row ? positionOf(row.epoch, row.stored_sequence) : 0;
}

/** Finds how far the stream is stored, beginning a new epoch if it is new or has gone back in time. */
export async function findProgress(sql: Queryable, prefix: string, logStream: OtlpStream): Promise<Progress> {
  for (const since = performance.now(); ; ) {
    // Read first, so that the stream's state is the newer of the two and cannot seem to lag by mistake.
    const epochs = await sql<
      { epoch: number; stream_id: string; stored_sequence: number; stored_at: string }[]
    >`
      select epoch, stream_id, stored_sequence, stored_arrival_ns::text as stored_at
      from ${sql.unsafe(prefix)}epochs order by epoch desc`;
    const stream = await logStream.state();
    const known = epochs.find((row) => row.stream_id === stream.id);
    const storedAt = BigInt(known?.stored_at ?? 0);
    if (known && (await isIntact(logStream, stream, known.stored_sequence, storedAt))) {
      return { epoch: known.epoch, storedSequence: known.stored_sequence, stream };
    }
    if (known && stream.replicas > 1 && performance.now() - since < STEP_DOWN_MS) {
      await setTimeout(250, undefined, { ref: false });
      continue;
    }
    const sequence = known ? await lastArrivedBy(logStream, stream, storedAt) : 0;
    const arrival = (await logStream.arrivalOf(sequence)) ?? 0n;
    // Of several processes that notice at once, one wins; all then read its row.
    await sql`
      insert into ${sql.unsafe(prefix)}epochs (epoch, stream_id, stored_sequence, stored_arrival_ns)
      values (${(epochs[0]?.epoch ?? -1) + 1}, ${stream.id}, ${sequence}, ${String(arrival)})
      on conflict do nothing`;
  }
}
