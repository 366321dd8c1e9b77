// @module-tag slow
// Dropping a partition and migrating need exclusive locks. While they wait for them, nobody waits behind them.

import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, onTestFinished, test } from 'vitest';
import { openDatabase } from '../../collector/src/database/database.ts';
import { migrate } from '../../collector/src/database/migrate.ts';
import { Snapshot } from '../../collector/src/query/snapshot.ts';
import { LOGS_SIGNAL } from '../../collector/src/signals/logs/description.ts';
import { ROOT, Sandbox, until } from '../support/lanner.js';
import { numbered, storedNumbers } from '../support/numbered.js';

const sandbox = new Sandbox();
afterEach(() => sandbox.close());

/** A Lanner with the record 1 in its first partition, and 2 in its second. */
async function withTwoPartitions() {
  const lanner = await sandbox.up();
  const sql = openDatabase(lanner.serverUrl('postgres'), 6);
  onTestFinished(() => sql.end({ timeout: 0 }));
  const sendToNewPartition = async (number) => {
    await sql`update lanner.partitions set state = 'closed' where state = 'open'`;
    await lanner.send(numbered('a', [number]));
    await lanner.stored();
  };
  await sendToNewPartition(1);
  await sendToNewPartition(2);
  return {
    lanner,
    sql,
    expireFirst: () => sql`update lanner.partitions set last_arrival = '2000-01-01' where id = 1`,
    isFirstGone: async () => (await sql`select from lanner.partitions where id = 1`).length === 0,
    waiting: () => sql`
      select pid, query from pg_stat_activity where wait_event_type = 'Lock' and query ~ '^(alter|drop) table'`,
    /** Searches, the status and a writer that needs a new partition. None of it would end behind a waiting lock. */
    async expectAllToWork(numbers) {
      await sendToNewPartition(numbers.at(-1));
      expect(await storedNumbers(lanner, 'a')).toEqual(numbers);
      expect((await lanner.api('status')).problems).toEqual({ postgres: null, nats: null, writer: null });
      expect((await fetch(`${lanner.url}/readyz`)).status).toBe(200);
    },
  };
}

/** Opens a transaction, and gives the function that ends it. */
function hold(begin) {
  return new Promise((opened, failed) => {
    const ended = begin(() => new Promise((end) => opened(() => Promise.all([end(), ended]))));
    ended.catch(failed);
  });
}

/** As Lanner's own searches begin. */
const search = (sql) =>
  hold((wait) =>
    Snapshot.use(sql, LOGS_SIGNAL.prefix, [], new AbortController().signal, async (snapshot) => {
      await snapshot.totals('true');
      await wait();
    }),
  );

/** As pg_dump does: one snapshot, and a lock on each table by name. */
const dump = (sql, tables) =>
  hold((wait) =>
    sql.begin('isolation level repeatable read', async (tx) => {
      await tx.unsafe(`select 1; lock table ${tables} in access share mode`).simple();
      await wait();
    }),
  );

test('under long searches that always overlap, a partition still goes, and nobody waits for that', async () => {
  const { sql, expireFirst, isFirstGone, waiting, expectAllToWork } = await withTwoPartitions();
  const endFirst = await search(sql);
  await expireFirst();
  await until(async () => (await waiting()).length > 0);
  const endSecond = await search(sql);
  await expectAllToWork([2, 3]);
  await endFirst();
  await until(isFirstGone);
  await endSecond();
});

test.each([
  ['from before the detach', 'lanner.blocks', false],
  ['from before a detach that is cut short', 'lanner.blocks', true],
  ['of the partition alone', 'lanner.blocks_1', false],
])('a slow backup %s holds up nothing but the drop', async (_, tables, isCutShort) => {
  const { sql, expireFirst, isFirstGone, waiting, expectAllToWork } = await withTwoPartitions();
  const endDump = await dump(sql, tables);
  await expireFirst();
  const [{ pid }] = await until(async () => (await waiting()).length > 0 && waiting());
  if (isCutShort) {
    await sql`select pg_terminate_backend(${pid})`;
    await until(async () => (await waiting())[0]?.query.endsWith('finalize'));
  }
  await expectAllToWork([2, 3]);
  await until(async () => (await waiting()).length > 0);
  // A second backup, which wants the very table that the drop waits for.
  await (await dump(sql, 'lanner.blocks'))();
  expect(await isFirstGone()).toBe(false);
  await endDump();
  await until(isFirstGone);
  await expectAllToWork([2, 3, 4]);
});

test('a migration that waits for a backup holds up no running process, and then goes through', async () => {
  const { sql, expectAllToWork } = await withTwoPartitions();
  const folder = sandbox.folder();
  cpSync(join(ROOT, 'migrations'), folder, { recursive: true });
  writeFileSync(join(folder, '9999-later.sql'), 'alter table lanner.blocks add column later integer');
  const endDump = await dump(sql, 'lanner.blocks');
  const said = [];
  const log = { info: (line) => said.push(line), warn: (line) => said.push(line) };
  const migrating = migrate(sql, folder, log, new AbortController().signal);
  await until(() => said.length > 0);
  await expectAllToWork([1, 2, 3]);
  await endDump();
  await migrating;
  expect(said).toEqual([expect.stringMatching(/^Waiting to update/), 'The database is up to date.']);
});

test("somebody else's exclusive lock on the blocks makes Lanner not ready, and the status says why", async () => {
  const { lanner, sql } = await withTwoPartitions();
  await sql.begin(async (tx) => {
    await tx`lock table lanner.blocks_2`;
    const [ready, { problems }] = await Promise.all([fetch(`${lanner.url}/readyz`), lanner.api('status')]);
    expect([ready.status, problems.postgres]).toEqual([503, expect.stringMatching(/no answer in 3 s.*lock/)]);
  });
});
