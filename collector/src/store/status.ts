/** What this process can say of a signal's store, and of the two servers behind it. */

import type { SignalStatus, StatusResponse } from '@lanner/protocol/api-types';
import type { Database } from '../database/database.ts';
import { messageOf } from '../runtime/log.ts';
import type { OtlpStream } from '../stream/otlp-stream.ts';
import { tablesOf } from './tables.ts';
import { askWriter, type WriterHealth } from './writer-health.ts';

const PROBE_TIMEOUT_MS = 3000;

type Stored = Record<'storedBytes' | 'storedRecords' | 'blocks' | 'setAside', number> &
  Pick<StatusResponse, 'removed'>;

export type StorageStatus = Omit<SignalStatus, 'retention' | 'rates'> & Pick<StatusResponse, 'problems'>;

/** Messages usually wait less than this, so until then no other process is asked why they do. */
const USUAL_LAG_MS = 1000;

export interface HealthParts {
  sql: Database;
  prefix: string;
  stream: OtlpStream;
  /** Of this process, if it has the role `store`. */
  writer: WriterHealth | undefined;
}

function problemOf(result: PromiseSettledResult<unknown>): string | null {
  return result.status === 'rejected' ? messageOf(result.reason) : null;
}

async function promptly<T>(query: { signal(signal: AbortSignal): PromiseLike<T> }): Promise<T> {
  const deadline = AbortSignal.timeout(PROBE_TIMEOUT_MS);
  try {
    return await query.signal(deadline);
  } catch (error) {
    if (!deadline.aborted) throw error;
    throw new Error(
      `it gave no answer in ${PROBE_TIMEOUT_MS / 1000} s, so it is overloaded, cut off, or held by a lock`,
    );
  }
}

/** This process's own. The probe needs the same locks as a search. */
export async function findProblems({
  sql,
  prefix,
  stream,
  writer,
}: HealthParts): Promise<StatusResponse['problems']> {
  const [postgres, nats] = await Promise.allSettled([
    promptly(sql`select from ${sql.unsafe(prefix)}epochs, ${sql.unsafe(prefix)}blocks limit 1`),
    stream.stateIfMade(),
  ]);
  return { postgres: problemOf(postgres), nats: problemOf(nats), writer: writer?.problem ?? null };
}

export async function storageStatus({ sql, prefix, stream, writer }: HealthParts): Promise<StorageStatus> {
  // The stream is asked first. Then a `pending` of 0 means that all that was acknowledged before is in the figures.
  const [nats] = await Promise.allSettled([stream.stateIfMade()]);
  const state = nats.status === 'fulfilled' ? nats.value : undefined;
  const [postgres] = await Promise.allSettled([
    promptly(sql<(Stored & { storedSequence: number | null })[]>`
      select count(*) as blocks, coalesce(sum(record_count), 0) as "storedRecords",
        (select count(*) from ${sql.unsafe(prefix)}set_aside) as "setAside",
        (select coalesce(json_object_agg(cause, records), '{}') from ${sql.unsafe(prefix)}removals where records > 0) as removed,
        (select stored_sequence from ${sql.unsafe(prefix)}epochs where stream_id = ${state?.id ?? ''}
          order by epoch desc limit 1) as "storedSequence",
        (select sum(case when state = 'dropping' then written_bytes else pg_total_relation_size(oid) end)::bigint
          from pg_class left join ${sql.unsafe(prefix)}partitions on 'lanner.' || relname = ${`${prefix}blocks_`} || id
          where ${sql.unsafe(tablesOf(prefix))}) as "storedBytes"
      from ${sql.unsafe(prefix)}blocks`),
  ]);
  const row = postgres.status === 'fulfilled' ? postgres.value[0] : undefined;
  const stored = state && Math.max(row?.storedSequence ?? 0, state.firstSequence - 1);
  const pending = state && row ? Math.max(0, state.lastSequence - (stored ?? 0)) : null;
  const lagSeconds = pending && (await stream.ageInSeconds((stored ?? 0) + 1));
  const lagMs = (lagSeconds ?? 0) * 1000;
  const ownProblem = pending === 0 ? null : writer?.problem;
  const writerProblem =
    ownProblem ?? (lagMs > USUAL_LAG_MS ? await askWriter(stream, lagMs).catch(() => null) : null);
  return {
    pending,
    lagSeconds,
    stream: state ? { bytes: state.bytes, maxBytes: state.maxBytes } : null,
    storedBytes: row?.storedBytes ?? null,
    storedRecords: row?.storedRecords ?? null,
    blocks: row?.blocks ?? null,
    setAside: row?.setAside ?? null,
    removed: row?.removed ?? null,
    problems: { postgres: problemOf(postgres), nats: problemOf(nats), writer: writerProblem },
  };
}
