/** Copies records into a plain table, for SQL. */

import type { Database, Transaction } from '../../database/database.ts';
import { MAX_PAGE_RECORDS } from '../../limits.ts';
import { findPage } from '../find-page.ts';
import type { History } from '../history.ts';
import type { Filter } from '../match.ts';
import type { SortKey } from '../order.ts';

export interface TableName {
  schema: string;
  name: string;
}

/** How far a table is filled: with all up to `done`, and with those up to `through` that sort no later than `after`. */
export interface TableCursor {
  done: number;
  through?: number | undefined;
  after?: SortKey | undefined;
}

export class ForeignTableError extends Error {}

/** Its comment is how a table is known to be Lanner's. */
const MARK = 'Made by "lanner export --table". Each export to it replaces its rows.';

/** Postgres's text and jsonb cannot hold NUL. An even number of backslashes before it is only backslashes. */
const NUL = /(?<!\\)((?:\\\\)*)\\u0000/g;

/** Names that need no quotes in SQL, so that they also hold nothing else. */
export function parseTableName(text: string): TableName | undefined {
  const [, schema = 'public', name] =
    /^(?:([a-z_][a-z\d_]{0,62})\.)?([a-z_][a-z\d_]{0,62})$/.exec(text.toLowerCase()) ?? [];
  return name && !/^(?:lanner$|pg_|information_schema$)/.test(schema) ? { schema, name } : undefined;
}

/** Adds one page of records. Without a cursor it starts the table afresh. Repeating a step adds nothing twice. */
export async function fillTable(
  { history, sql }: { history: History; sql: Database },
  { table, filter, cursor }: { table: TableName; filter: Filter; cursor: TableCursor | undefined },
  signal: AbortSignal,
): Promise<{ added: number; cursor: TableCursor }> {
  const { records, next, through } = await history.readCurrent(signal, async (reading) => {
    const last = cursor?.through ?? (await reading.snapshot.position);
    const range = { ...filter.range, afterPosition: cursor?.done ?? 0, lastPosition: last };
    const page = await findPage(reading, {
      filter: { ...filter, range },
      order: 'asc',
      limit: MAX_PAGE_RECORDS,
      after: cursor?.after,
    });
    return { ...page, through: last };
  });
  const target = `"${table.schema}"."${table.name}"`;
  const [added] = await sql.begin(async (tx) => {
    if (cursor && records.length === 0) return [0];
    await claim(tx, target, cursor === undefined);
    const { count } = await tx.unsafe(
      `insert into ${target} (id, time, service, level, body, attributes, resource, trace_id, span_id)
      select r->>'id', (r->>'time')::timestamptz, r->>'service', r->>'level', r->>'body', r->'attributes', r->'resource',
        r->>'traceId', r->>'spanId'
      from jsonb_array_elements($1::text::jsonb) r on conflict (id) do nothing`,
      [`[${records.join()}]`.replace(NUL, '$1\\ufffd')],
    );
    return [count];
  });
  return { added, cursor: next ? { done: cursor?.done ?? 0, through, after: next } : { done: through } };
}

async function claim(tx: Transaction, target: string, startsAfresh: boolean): Promise<void> {
  // Somebody's long query on the table must not keep a connection from the writer for long.
  await tx`select set_config('lock_timeout', '10s', true), pg_advisory_xact_lock(hashtext(${target}))`;
  const [{ exists, comment }] = await tx<{ exists: boolean; comment: string | null }[]>`
    select to_regclass(${target}) is not null as exists, obj_description(to_regclass(${target}), 'pg_class') as comment`;
  const name = target.replaceAll('"', '');
  if (exists && comment !== MARK)
    throw new ForeignTableError(
      `${name} exists, and Lanner did not make it, so it is left alone. Choose another name.`,
    );
  if (!exists && !startsAfresh)
    throw new ForeignTableError(`${name} has been dropped meanwhile. Export to it again.`);
  if (!startsAfresh) return;
  // Emptied and not dropped, so that views, indexes and grants on it stay.
  const statements = exists
    ? `truncate ${target}`
    : `create table ${target} (
        time timestamptz not null, service text not null, level text not null, body text,
        attributes jsonb not null, resource jsonb not null, trace_id text, span_id text, id text primary key);
      create index on ${target} (time);
      comment on table ${target} is '${MARK}'`;
  await tx.unsafe(statements).simple();
}
