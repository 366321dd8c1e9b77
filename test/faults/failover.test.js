// @module-tag slow
// The writer finds the server that takes writes, and says so while there is none.
import { afterEach, expect, onTestFinished, test } from 'vitest';
import { openDatabase } from '../../collector/src/database/database.ts';
import { Sandbox, until } from '../support/lanner.js';
import { numbered, storedNumbers } from '../support/numbered.js';
import { PostgresCopy } from '../support/servers.js';
import { WITHOUT_STORE } from '../support/store.js';

const sandbox = new Sandbox();
afterEach(() => sandbox.close());

function connect(url) {
  const sql = openDatabase(String(url), 1);
  onTestFinished(() => sql.end({ timeout: 0 }));
  return sql;
}

async function setReadOnly(sql, value) {
  await sql.unsafe(`alter system set default_transaction_read_only = ${value}`);
  await sql`select pg_reload_conf()`;
  await until(async () => (await sql`show transaction_read_only`)[0].transaction_read_only === value);
}

const problemsOf = async (lanner) => (await lanner.api('status')).problems;
const NONE = { postgres: null, nats: null, writer: null };

test('of several hosts, the writer uses the one that takes writes, through a restart and a switchover', async () => {
  const primary = await PostgresCopy.of(sandbox, await sandbox.up());
  const standby = await primary.copy();
  await primary.start();
  await standby.start({ 'standby.signal': '', 'postgresql.conf': `primary_conninfo = '${primary.url}'\n` });
  const url = primary.url.href.replace(primary.url.host, `${primary.url.host},${standby.url.host}`);
  const lanner = await sandbox.up({ args: ['--database-url', `${url}&target_session_attrs=any`] });
  await lanner.send(numbered('a', [1]));
  await lanner.stored();

  await primary.program.stop();
  await lanner.send(numbered('a', [2]));
  await expect
    .poll(() => problemsOf(lanner))
    .toMatchObject({ postgres: expect.any(String), writer: expect.any(String) });
  await primary.start();
  expect(await storedNumbers(lanner, 'a')).toEqual([1, 2]);

  // The old primary stays up, and keeps its connections.
  const [old, next] = [connect(primary.url), connect(standby.url)];
  await setReadOnly(old, 'on');
  const [{ end }] = await old`select pg_current_wal_flush_lsn()::text as end`;
  await until(async () => (await next`select where pg_last_wal_replay_lsn() >= ${end}::pg_lsn`).length);
  await lanner.send(numbered('a', [3]));
  await expect.poll(async () => (await problemsOf(lanner)).writer).toMatch(/read-only/);
  await next`select pg_promote()`;
  expect([await storedNumbers(lanner, 'a'), await problemsOf(lanner)]).toEqual([[1, 2, 3], NONE]);
  expect(await next`select sum(record_count) from lanner.blocks`).toEqual([{ sum: 3 }]);
});

test('a writer that is missing, refused or held up shows in the status of another process', async () => {
  const api = await sandbox.up({ args: WITHOUT_STORE });
  const sql = connect(api.serverUrl('postgres'));
  const problem = async () => (await problemsOf(api)).writer;
  await api.send(numbered('a', [1]));
  await expect.poll(problem).toBe('no process with the store role answers');
  const store = await sandbox.up({ args: [...api.serverFlags, '--roles', 'store'] });
  const readiness = async () => (await fetch(`${store.url}/readyz`)).status;
  expect([await storedNumbers(api, 'a'), await problemsOf(api), await readiness()]).toEqual([[1], NONE, 200]);

  await setReadOnly(sql, 'on');
  await api.send(numbered('a', [2]));
  await expect.poll(problem).toMatch(/read-only transaction/);
  expect([await api.count(), await readiness()]).toEqual([1, 503]);
  expect(await (await fetch(`${api.url}/metrics`)).text()).toContain('\nlanner_writer_up 0\n');
  expect(await sandbox.lanner(['status', '--url', api.url]).finished()).toEqual({
    status: 1,
    output: expect.stringMatching(/Problem +Records cannot be stored: .*read-only/),
  });
  await setReadOnly(sql, 'off');
  await api.stored();

  await sql.begin(async (tx) => {
    await tx`lock table lanner.epochs in share mode`;
    await api.send(numbered('a', [3]));
    await expect.poll(problem).toMatch(/has waited \d+ s for Postgres/);
  });
  expect([await storedNumbers(api, 'a'), await problemsOf(api)]).toEqual([[1, 2, 3], NONE]);
  await expect.poll(readiness).toBe(200);
});
