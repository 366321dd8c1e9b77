// The stages touch only what a signal's description names. Here a second one has a schema and a stream of its own.
import { afterAll, expect, test } from 'vitest';
import { findPage } from '../../collector/src/query/find-page.ts';
import { History } from '../../collector/src/query/history.ts';
import { parseQuery } from '../../collector/src/query/parse.ts';
import { deleteRecords } from '../../collector/src/retention/delete-records.ts';
import { runRetention } from '../../collector/src/retention/retention.ts';
import { LOGS_SIGNAL } from '../../collector/src/signals/logs/description.ts';
import { setUp } from '../../collector/src/stream/provision.ts';
import { prepare } from '../../collector/test/pipeline.js';
import { Sandbox } from '../support/lanner.js';
import { numbered, storedNumbers } from '../support/numbered.js';
import { Store } from '../support/store.js';

const TABLES = ['epochs', 'partitions', 'message_keys', 'set_aside', 'removals'];

const sandbox = new Sandbox();
let store;
afterAll(async () => {
  await store?.close();
  await sandbox.close();
});

test('a second signal is written, merged, searched, deleted and expired without touching the logs', async () => {
  const lanner = await sandbox.up();
  await lanner.send(numbered('a', [100]));
  store = await Store.open(lanner);
  await store.sql
    .unsafe(`create schema second; create sequence second.partition_ids as integer;
      create table second.blocks (like lanner.blocks including all) partition by list (partition);
      ${TABLES.map((name) => `create table second.${name} (like lanner.${name} including all);`).join('')}`)
    .simple();
  store.description = { ...LOGS_SIGNAL, schema: 'second' };
  store.stream = store.stream.siblingFor('traces');
  await setUp(store.stream);
  store.startWriter();

  const { signal } = new AbortController();
  const history = new History({ ...store, timeoutMs: 60_000 });
  const filterOf = (q) => ({ query: parseQuery(q), range: {} });
  const bodies = async () => {
    const page = { filter: filterOf('service:a'), order: 'asc', limit: 10 };
    const { records } = await history.read(signal, (reading) => findPage(reading, page));
    return records.map((json) => JSON.parse(json).body).sort();
  };
  for (const number of [1, 2, 3]) {
    await store.stream.publish(prepare(numbered('a', [number])).messages.map((data) => ({ data })));
    await expect.poll(bodies).toContain(number);
  }
  expect(await store.compact()).toBe(1);
  expect(await deleteRecords({ ...store, history }, filterOf('body:2'), signal)).toEqual({ deleted: 1 });
  expect(await bodies()).toEqual([1, 3]);

  const stopping = new AbortController();
  const retention = runRetention(
    { ...store, limits: { maxAgeMs: 1 }, queryTimeoutMs: 1000 },
    stopping.signal,
  );
  await expect.poll(async () => (await store.sql`select from second.partitions`).count).toBe(0);
  stopping.abort();
  await retention;
  expect([await bodies(), store.warnings]).toEqual([[], []]);
  expect(await storedNumbers(lanner, 'a')).toEqual([100]);
  expect((await lanner.api('status')).removed).toEqual({});
});
