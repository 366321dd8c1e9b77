import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { MAX_BLOCKING_MS } from '../limits.ts';
import type { Log } from '../runtime/log.ts';
import { Outage } from '../runtime/outage.ts';
import { SetupError } from '../runtime/setup-error.ts';
import { type Database, isLockTimeout } from './database.ts';

const OLDEST_POSTGRES = 15;

/** "lanner" in ASCII, as the key of an advisory lock. */
const MIGRATION_LOCK = 0x6c616e6e6572;

const RETRY_MS = 1000;

/**
 * Applies the numbered SQL files of `folder` that the database has not had, all or none. Other processes may be at
 * work on the tables, and would queue behind a long wait for a lock. So it gives up after a moment, and tries again.
 */
export async function migrate(sql: Database, folder: string, log: Log, signal: AbortSignal): Promise<void> {
  const waiting = new Outage(log, 'The database is up to date.');
  for (; ; await setTimeout(RETRY_MS, undefined, { signal })) {
    try {
      await applyMissing(sql, folder);
      return waiting.end();
    } catch (error) {
      if (!isLockTimeout(error)) throw error;
      waiting.begin("Waiting to update the database's tables, which a long query or a backup is using.");
    }
  }
}

async function applyMissing(sql: Database, folder: string): Promise<void> {
  const files = (await readdir(folder)).filter((name) => /^\d+-.+\.sql$/.test(name)).sort();
  await sql.begin('isolation level read committed', async (tx) => {
    const [{ major }] = await tx<{ major: number }[]>`
      select current_setting('server_version_num')::int / 10000 as major, pg_advisory_xact_lock(${MIGRATION_LOCK})`;
    if (major < OLDEST_POSTGRES) {
      throw new SetupError(`The database runs Postgres ${major}. Lanner needs ${OLDEST_POSTGRES} or later.`);
    }
    await tx`select set_config('lock_timeout', ${String(MAX_BLOCKING_MS)}, true)`;
    // "if not exists" would ask for the right to create schemas even when an administrator has made this one.
    const [{ missing }] = await tx<
      { missing: boolean }[]
    >`select to_regnamespace('lanner') is null as missing`;
    if (missing) await tx`create schema lanner`;
    await tx`
      create table if not exists lanner.migrations (
        number integer primary key, applied_at timestamptz not null default now())`;
    const [{ applied }] = await tx<{ applied: number }[]>`
      select coalesce(max(number), 0) as applied from lanner.migrations`;
    const newest = Number.parseInt(files.at(-1) ?? '0', 10);
    if (applied > newest) {
      throw new SetupError(
        `The database was written by a newer Lanner (schema ${applied}; this one knows ${newest}). Upgrade Lanner.`,
      );
    }
    for (const file of files) {
      const number = Number.parseInt(file, 10);
      if (number <= applied) continue;
      await tx.unsafe(await readFile(join(folder, file), 'utf8')).simple();
      await tx`insert into lanner.migrations (number) values (${number})`;
    }
  });
}
