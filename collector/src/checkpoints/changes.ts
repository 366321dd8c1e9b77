import type { Database } from '../database/database.ts';
import { pause } from '../runtime/pause.ts';
import { changesAfter, type Selection } from './read.ts';
import { CHANGES_CHANNEL } from './table.ts';

/** A progress bar may change many times a second. Its changes are gathered this long. */
const STEP_INTERVAL_MS = 100;

/** Postgres announces each change. This is for announcements that are lost, as behind a connection pooler. */
const RECHECK_MS = 5000;

export interface Changes {
  /** The JSON of each checkpoint that changed. */
  changes: string[];
  revision: number;
}

/** Follows the checkpoints from a revision until `signal` aborts. The first step always comes, even if empty. */
export async function* followCheckpoints(
  sql: Database,
  selection: Selection,
  from: number,
  signal: AbortSignal,
): AsyncGenerator<Changes> {
  let changed = new AbortController();
  const wake = (): void => changed.abort();
  signal.addEventListener('abort', wake);
  // The third argument also runs after a lost connection is made again.
  const listening = await sql.listen(CHANGES_CHANNEL, wake, wake);
  try {
    for (let revision = from, first = true; !signal.aborted; first = false) {
      changed = new AbortController();
      const step = await changesAfter(sql, selection, revision, signal).catch((error) => {
        if (first) throw error;
      });
      if (step && (first || step.changes.length > 0)) yield step;
      revision = step?.revision ?? revision;
      if (step?.more) continue;
      await pause(STEP_INTERVAL_MS, signal);
      if (!signal.aborted) await pause(RECHECK_MS, changed.signal);
    }
  } finally {
    listening.unlisten().catch(() => {});
  }
}
