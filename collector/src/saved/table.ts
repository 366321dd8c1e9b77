/** What users save by name for their team. */

import type { Database } from '../database/database.ts';
import { MAX_SAVED_ITEMS } from '../limits.ts';

export interface Saved {
  name: string;
  version?: number | undefined;
}

export async function listSaved<Item extends Saved>(
  sql: Database,
  kind: string,
  signal: AbortSignal,
): Promise<Item[]> {
  const rows = await sql<{ version: number; body: string }[]>`
    select version, body from lanner.saved where kind = ${kind}`.signal(signal);
  const items: Item[] = rows.map(({ version, body }) => ({ ...JSON.parse(body), version }));
  return items.sort((a, b) => a.name.localeCompare(b.name, 'en'));
}

/** Gives its new version. If the item has a version, that must be the stored one, or 0 for none. */
export function save(
  sql: Database,
  kind: string,
  { version, ...item }: Saved,
): Promise<number | 'conflict' | 'full'> {
  const name = JSON.stringify(item.name);
  return sql.begin(async (tx) => {
    await tx`select pg_advisory_xact_lock(hashtext('lanner.saved'))`;
    const [{ stored, count }] = await tx<{ stored: number; count: number }[]>`
      select coalesce(max(version) filter (where name = ${name}), 0) as stored, count(*)::integer as count
      from lanner.saved where kind = ${kind}`;
    if (version !== undefined && version !== stored) return 'conflict';
    if (stored === 0 && count >= MAX_SAVED_ITEMS) return 'full';
    await tx`
      insert into lanner.saved values (${kind}, ${name}, ${stored + 1}, ${JSON.stringify(item)})
      on conflict (kind, name) do update set version = excluded.version, body = excluded.body`;
    return stored + 1;
  });
}

export async function deleteSaved(sql: Database, kind: string, name: string): Promise<boolean> {
  return (
    (await sql`delete from lanner.saved where kind = ${kind} and name = ${JSON.stringify(name)}`).count > 0
  );
}
