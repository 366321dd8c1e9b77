// The baseline: a row for each record, in the same Postgres programs with their stock settings.
import { pipeline } from 'node:stream/promises';
import { openDatabase } from '../../collector/src/database/database.ts';
import { PostgresCopy } from '../../test/support/servers.js';
import { timeQueries } from './queries.js';

export async function measureRowTable(sandbox, chunks, queries) {
  const postgres = await (await PostgresCopy.of(sandbox, await sandbox.up())).start();
  let sql = openDatabase(postgres.url.href, 1);
  await sql`
    create table logs (time timestamptz not null, service text not null, severity smallint not null,
      body text, attributes jsonb, trace_id text, span_id text)`;
  await sql`create index on logs (time)`;
  const start = performance.now();
  await pipeline(chunks, await sql`copy logs from stdin`.writable());
  await sql`select from logs limit 1`;
  const seconds = (performance.now() - start) / 1000;

  await sql`vacuum analyze logs`;
  const [{ bytes }] = await sql`select pg_total_relation_size('logs') as bytes`;
  await sql.end();
  await postgres.program.stop();
  await postgres.start();
  sql = openDatabase(postgres.url.href, 1);
  const times = await timeQueries(queries, 'sql', sql, 3);
  await sql.end();
  await sandbox.close();
  return { seconds, bytes, times };
}
