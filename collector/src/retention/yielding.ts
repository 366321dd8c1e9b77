/**
 * Postgres queues everyone behind a statement that waits for an exclusive lock. A short `lock_timeout` would prevent
 * that, but it also cuts short the harmless waits for older queries, so under steady searches no partition would
 * ever go. A statement run here waits as long as it is in nobody's way, and is cancelled as soon as it is.
 */

import { type Database, isLockTimeout, type Reserved } from '../database/database.ts';
import { MAX_BLOCKING_MS } from '../limits.ts';
import { pause } from '../runtime/pause.ts';

export interface Housekeeping {
  sql: Database;
  /** A connection that is kept apart, so that it is at hand however many others wait. */
  watcher: Reserved;
  /** The `lock_timeout`. It bounds a wait even when this process freezes. */
  patienceMs: number;
  signal: AbortSignal;
}

interface Locks {
  isInTheWay: boolean;
  /** The sessions that it waits for. */
  awaited: string | null;
}

/** Rejects if it had to give up. It can then be run again. */
export async function runYielding(housekeeping: Housekeeping, statement: string): Promise<void> {
  const { sql, watcher, patienceMs, signal } = housekeeping;
  const connection = await sql.reserve();
  const ended = new AbortController();
  let locks: Locks | undefined;
  const watch = async (pid: number): Promise<void> => {
    while (!locks?.isInTheWay) {
      await pause(MAX_BLOCKING_MS / 2, AbortSignal.any([ended.signal, signal]));
      if (ended.signal.aborted || signal.aborted) return;
      locks = await locksOf(watcher, pid);
    }
  };
  try {
    const [{ pid }] = await connection<{ pid: number }[]>`
      select pg_backend_pid() as pid, set_config('lock_timeout', ${String(Math.ceil(patienceMs))}, false)`;
    const running = connection.unsafe(statement).simple().execute();
    // Also when the watch fails, since nothing would then stop the statement in time.
    const watching = watch(pid)
      .catch(() => {})
      .then(() => (ended.signal.aborted ? undefined : running.cancel()));
    await running.finally(() => ended.abort()).finally(() => watching);
  } catch (error) {
    if (!locks?.isInTheWay && !isLockTimeout(error)) throw error;
    throw new Error(`they are in use by ${locks?.awaited ?? 'a long query or a backup'}`);
  } finally {
    await connection`reset lock_timeout`.catch(() => {});
    connection.release();
  }
}

async function locksOf(sql: Reserved, pid: number): Promise<Locks> {
  const [locks] = await sql<Locks[]>`
    select exists (select from pg_locks where not granted and ${pid}::integer = any(pg_blocking_pids(pid))) as "isInTheWay",
      (select string_agg(format('%s (Postgres process %s)', coalesce(nullif(application_name, ''), 'a session'), pid), ', ')
        from pg_stat_activity where pid = any(pg_blocking_pids(${pid}::integer))) as awaited`;
  return locks;
}
