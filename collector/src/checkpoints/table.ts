/** Writing to `lanner.checkpoints`. The highest version wins, so the order in which writes arrive does not matter. */

import { createHash } from 'node:crypto';
import { type Database, type Transaction, writeDurably } from '../database/database.ts';
import type { CheckpointWrite } from './event.ts';

export const CHANGES_CHANNEL = 'lanner_checkpoints';

/** "lancp" in ASCII. Held until commit, this advisory lock makes revisions become visible in rising order. */
const REVISION_LOCK = 0x6c616e6370;

export function keyOf(service: string, name: string): Buffer {
  return createHash('sha256')
    .update(JSON.stringify([service, name]))
    .digest();
}

const utf8 = (text: string | null | undefined): Buffer | null =>
  typeof text === 'string' ? Buffer.from(text) : null;

export async function writeCheckpoints(tx: Transaction, writes: CheckpointWrite[]): Promise<void> {
  if (writes.length === 0) return;
  await tx`select pg_advisory_xact_lock(${REVISION_LOCK}), pg_notify(${CHANGES_CHANNEL}, '')`;
  // Of two writes with one version, as from a coarse clock, the later to arrive wins, but never over a deletion.
  await Promise.all(
    writes.map(
      ({ service, name, version, content }) => tx`
        insert into lanner.checkpoints as stored (key, service, name, version, deleted, status, progress, note, data, types)
        values (${keyOf(service, name)}, ${utf8(service)}, ${utf8(name)}, ${String(version)}, ${!content},
          ${content?.status ?? null}, ${content?.progress ?? null}, ${utf8(content?.note)}, ${utf8(content?.data)},
          ${utf8(content?.types)})
        on conflict (key) do update
        set (version, revision, deleted, status, progress, note, data, types) = (excluded.version, excluded.revision,
          excluded.deleted, excluded.status, excluded.progress, excluded.note, excluded.data, excluded.types)
        where excluded.version > stored.version or (excluded.version = stored.version and not stored.deleted)`,
    ),
  );
}

/** Deletes what is stored, and every write made before now that is still on its way. True if one was stored. */
export function deleteCheckpoint(sql: Database, service: string, name: string): Promise<boolean> {
  return writeDurably(sql, async (tx) => {
    await tx`select pg_advisory_xact_lock(${REVISION_LOCK})`;
    const [stored] = await tx<{ version: string; deleted: boolean }[]>`
      select version, deleted from lanner.checkpoints where key = ${keyOf(service, name)}`;
    const now = BigInt(Date.now()) * 1_000_000n + 999_999n;
    // The writer's clock may be ahead of this one.
    const version = stored && BigInt(stored.version) > now ? BigInt(stored.version) : now;
    await writeCheckpoints(tx, [{ service, name, version }]);
    return stored?.deleted === false;
  });
}
