import type { Checkpoint, CheckpointStatus } from '@lanner/protocol/api-types';
import type { PendingQuery, Row as PostgresRow } from 'postgres';
import type { Database } from '../database/database.ts';
import { MAX_PAGE_BYTES, MAX_PAGE_RECORDS } from '../limits.ts';
import { formatInstant } from '../otlp/time.ts';
import { keyOf } from './table.ts';

export interface Selection {
  service: string | undefined;
  name: string | undefined;
  withData: boolean;
}

interface Row {
  key: Buffer;
  service: Buffer;
  name: Buffer;
  version: string;
  revision: number;
  deleted: boolean;
  status: CheckpointStatus;
  progress: number | null;
  note: Buffer | null;
  data: Buffer | null;
  types: Buffer | null;
  more: boolean;
}

type Fragment = PendingQuery<PostgresRow[]>;

/** The first rows in an order that fit a page. Sizes are summed first, so that no more data than that is read. */
function selectPage(sql: Database, selection: Selection, where: Fragment, order: Fragment, limit: number) {
  const { service, name, withData } = selection;
  const byKey = service !== undefined && name !== undefined;
  return sql<Row[]>`
    with sized as (
      select key, row_number() over listing as place, lead(true, 1, false) over listing as more,
        sum(octet_length(service) + coalesce(octet_length(note), 0) + case when ${withData}::boolean
            then coalesce(octet_length(data), 0) + coalesce(octet_length(types), 0) else 0 end)
          over (listing rows between unbounded preceding and 1 preceding) as bytes_before
      from lanner.checkpoints
      where ${where}
        and ${byKey ? sql`key = ${keyOf(service, name)}` : sql`true`}
        and ${service === undefined ? sql`true` : sql`service = ${Buffer.from(service)}`}
        and ${name === undefined ? sql`true` : sql`name = ${Buffer.from(name)}`}
      window listing as (order by ${order}))
    select key, service, name, version, revision, deleted, status, progress, note, more,
      case when ${withData}::boolean then data end as data, case when ${withData}::boolean then types end as types
    from sized join lanner.checkpoints using (key)
    where place <= ${limit} and coalesce(bytes_before, 0) < ${MAX_PAGE_BYTES}
    order by place`;
}

export interface CheckpointCursor {
  version: string;
  key: Buffer;
}

export function parseCheckpointCursor(text: string): CheckpointCursor | undefined {
  const match = /^(\d{1,20})-([\da-f]{64})$/.exec(text);
  return match ? { version: match[1], key: Buffer.from(match[2], 'hex') } : undefined;
}

/** The JSON of each checkpoint, newest first. */
export async function listCheckpoints(
  sql: Database,
  selection: Selection,
  { limit, after, signal }: { limit: number; after: CheckpointCursor | undefined; signal: AbortSignal },
): Promise<{ checkpoints: string[]; next: string | null }> {
  const where = after
    ? sql`not deleted and (version, key) < (${after.version}::numeric, ${after.key})`
    : sql`not deleted`;
  const rows = await selectPage(sql, selection, where, sql`version desc, key desc`, limit).signal(signal);
  const last = rows.at(-1);
  return {
    checkpoints: rows.map(toJson),
    next: last?.more ? `${last.version}-${last.key.toString('hex')}` : null,
  };
}

/** What changed after a revision, oldest change first. A reader at 0 has nothing that could be deleted. */
export async function changesAfter(
  sql: Database,
  selection: Selection,
  revision: number,
  signal: AbortSignal,
): Promise<{ changes: string[]; revision: number; more: boolean }> {
  const where = sql`revision > ${revision} and not (deleted and ${revision === 0}::boolean)`;
  const rows = await selectPage(sql, selection, where, sql`revision`, MAX_PAGE_RECORDS).signal(signal);
  return {
    changes: rows.map(toJson),
    revision: rows.at(-1)?.revision ?? revision,
    more: rows.at(-1)?.more ?? false,
  };
}

/** The data is JSON already, and is put in as it is, so that no digit of it changes. */
function toJson({ service, name, version, deleted, status, progress, note, data, types }: Row): string {
  const identity = { service: service.toString(), name: name.toString() };
  if (deleted) return JSON.stringify({ ...identity, deleted });
  const updatedAt = formatInstant(Number(BigInt(version) / 1_000_000n), Number(BigInt(version) % 1_000_000n));
  const fields: Checkpoint = {
    ...identity,
    status,
    progress,
    note: note?.toString() ?? null,
    updatedAt,
    version,
  };
  return `${JSON.stringify(fields).slice(0, -1)}${data ? `,"data":${data}` : ''}${types ? `,"types":${types}` : ''}}`;
}
