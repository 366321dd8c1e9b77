import { headers } from 'nats';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { LOGS_SIGNAL } from '../../collector/src/signals/logs/description.ts';
import { Committer, OvertakenError } from '../../collector/src/store/committer.ts';
import { Compactor } from '../../collector/src/store/compactor.ts';
import { forgetOldKeys } from '../../collector/src/store/message-keys.ts';
import { findProgress } from '../../collector/src/store/progress.ts';
import { StreamReader } from '../../collector/src/stream/stream-reader.ts';
import { Sandbox, until } from '../support/lanner.js';
import { numbered, sequence, storedNumbers } from '../support/numbered.js';
import { Store, WITHOUT_STORE } from '../support/store.js';
import { TailClient } from '../support/tail.js';

const sandbox = new Sandbox();
let lanner;
let store;
beforeAll(async () => {
  lanner = await sandbox.up({ args: WITHOUT_STORE });
  store = await Store.open(lanner);
});
afterEach(() => store.stopWriters());
afterAll(async () => {
  await store?.close();
  await sandbox.close();
});

function publishRaw(data, format) {
  const head = headers();
  if (format) head.set('Lanner-Format', format);
  return store.stream.connection.nats.jetstream().publish('lanner.logs', data, { headers: head });
}

async function unstoredMessages(progress, count) {
  const from = { streamId: progress.stream.id, after: progress.storedSequence, bufferBytes: 1e6 };
  const reader = await StreamReader.open(store.stream, from, new AbortController().signal);
  const messages = [];
  while (messages.length < count) messages.push(...(await reader.take()));
  reader.close();
  return messages;
}

test('what is acknowledged waits in the stream, and is counted as pending, until a writer runs', async () => {
  for (const number of sequence(3)) await lanner.send(numbered('waiting', [number]));
  expect(await lanner.api('status')).toMatchObject({ pending: 3, storedRecords: 0 });
  store.startWriter();
  expect(await storedNumbers(lanner, 'waiting')).toEqual(sequence(3));
});

test('messages that are delivered again, whole or in part, add nothing', async () => {
  for (const number of sequence(4)) await lanner.send(numbered('again', [number]));
  const progress = await findProgress(store.sql, LOGS_SIGNAL.prefix, store.stream);
  const messages = await unstoredMessages(progress, 4);
  const commit = async (some) => {
    const committer = new Committer(store, progress);
    await committer.commit(some, await committer.seal(some));
  };
  await commit(messages.slice(0, 2));
  await expect(commit(messages.slice(0, 2))).rejects.toThrow(OvertakenError);
  await expect(commit(messages)).rejects.toThrow(OvertakenError);
  store.startWriter();
  expect(await storedNumbers(lanner, 'again')).toEqual(sequence(4));
});

test('three writers and two compactors at once store each record once, and a search meanwhile never sees one twice', async () => {
  store.startWriter().startWriter().startWriter();
  let sending = true;
  let merges = 0;
  const compact = async () => {
    while (sending) merges += await store.compact();
  };
  const search = async () => {
    for (let most = 0; sending; ) {
      const bodies = (await lanner.records('service:race', { limit: 500 })).map(({ body }) => body);
      expect(bodies).toEqual(sequence(bodies.length));
      expect(bodies.length).toBeGreaterThanOrEqual(most);
      most = bodies.length;
    }
  };
  const others = Promise.all([compact(), compact(), search()]);
  let sent = 0;
  for (; sent < 1200 || (merges < 5 && sent < 8000); sent += 10) {
    await lanner.send(numbered('race', sequence(10, sent)));
    if (sent % 100 === 0) await lanner.stored();
  }
  sending = false;
  await others;
  expect(await storedNumbers(lanner, 'race')).toEqual(sequence(sent));
  expect(merges).toBeGreaterThanOrEqual(5);
  expect(store.warnings).toEqual([]);
});

test('a cursor leads on from the same record after compaction', async () => {
  store.startWriter();
  for (const number of sequence(3)) {
    await lanner.send(numbered('paged', sequence(4, number * 4)));
    await lanner.stored();
  }
  const first = await lanner.api('logs', { q: 'service:paged', limit: 5 });
  expect(await store.compact()).toBeGreaterThan(0);
  const second = await lanner.api('logs', { q: 'service:paged', cursor: first.next });
  expect([...first.records, ...second.records].map(({ body }) => body)).toEqual(sequence(12).reverse());
  expect(second.next).toBeNull();
});

test('messages that cannot be stored are set aside whole and counted, and those around them are stored', async () => {
  await store.sql`alter table lanner.blocks add constraint refusal check (service <> 'refused')`;
  const tail = await TailClient.open(lanner, { q: 'service:around' });
  await lanner.send(numbered('around', [0]));
  await publishRaw('from someone else');
  await publishRaw('not protobuf', '1');
  await lanner.send(numbered('around', [1]));
  await publishRaw('from the future', '2');
  await lanner.send(numbered('refused', [0]));
  await lanner.send(numbered('around', [2]));
  store.startWriter();

  expect(await storedNumbers(lanner, 'around')).toEqual([0, 1, 2]);
  expect((await lanner.api('status')).setAside).toBe(4);
  const rows = await store.sql`select reason, data from lanner.set_aside order by position`;
  expect(rows.map(({ reason, data }) => [reason, data.toString()])).toEqual([
    ['it was not published by Lanner', 'from someone else'],
    [expect.stringMatching(/does not start a part of an OTLP request/), 'not protobuf'],
    ['it has the format of a newer Lanner', 'from the future'],
    [expect.stringMatching(/violates check constraint/), expect.stringContaining('refused')],
  ]);
  expect(store.warnings.splice(0)).toEqual(
    Array(4).fill(expect.stringMatching(/cannot be stored.*lanner\.set_aside/)),
  );
  await tail.sees(2);
  tail.close();
  expect(tail.bodies).toEqual([0, 1, 2]);
  await store.sql`alter table lanner.blocks drop constraint refusal`;
});

test('a fault that may pass sets nothing aside: the records wait, and are stored once it has', async () => {
  await store.sql
    .unsafe(`
    create function full_disk() returns trigger language plpgsql as $$ begin raise disk_full; end $$;
    create trigger full_disk before insert on lanner.blocks for each row execute function full_disk()`)
    .simple();
  const { setAside } = await lanner.api('status');
  store.startWriter();
  await lanner.send(numbered('later', [0, 1]));
  await until(() => store.warnings.length > 0);
  expect(store.warnings.splice(0)).toEqual([expect.stringMatching(/disk_full.*wait in the stream/)]);
  await store.sql`drop trigger full_disk on lanner.blocks`;
  expect(await storedNumbers(lanner, 'later')).toEqual([0, 1]);
  expect((await lanner.api('status')).setAside).toBe(setAside);
});

test('a stream that is made anew, with its numbers starting over, is stored and tailed from its start', async () => {
  store.startWriter();
  const tail = await TailClient.open(lanner, { q: 'service:anew' });
  const key = { 'idempotency-key': 'first' };
  await lanner.send(numbered('anew', [0]), key);
  await lanner.stored();
  await store.stream.manager.streams.delete('lanner');

  // The new stream has never seen the key, so only Postgres can tell that this is a repeat.
  await lanner.send(numbered('anew', [0]), key);
  for (const number of [1, 2]) await lanner.send(numbered('anew', [number]));
  expect(await storedNumbers(lanner, 'anew')).toEqual([0, 1, 2]);
  await tail.sees(2);
  tail.close();
  expect(tail.records).toEqual(await lanner.records('service:anew'));
});

test('old idempotency keys are forgotten only when they are far behind in both time and messages', async () => {
  await store.sql`truncate lanner.message_keys`;
  await store.sql`
    insert into lanner.message_keys
    select gen_random_uuid(), position, now() - age::interval
    from (values (1, '3 days'), (2, '2 days 5 minutes'), (999999, '3 days'), (1000000, '2 days')) as row(position, age)`;
  await forgetOldKeys(store.sql, LOGS_SIGNAL.prefix);
  expect((await store.sql`select position from lanner.message_keys order by 1`.values()).flat()).toEqual([
    2, 999999, 1000000,
  ]);
});

test('a new partition opens on a new day and when one is full, and queries span them all', async () => {
  store.startWriter();
  const changes = [
    'written_bytes = 0',
    "first_arrival = first_arrival - interval '1 day'",
    'written_bytes = 1e9',
  ];
  for (const [number, change] of changes.entries()) {
    await store.sql.unsafe(`update lanner.partitions set ${change}`);
    await lanner.send(numbered('parted', [number]));
    await lanner.stored();
  }
  await store.compact();
  const partitions =
    await store.sql`select tableoid::regclass::text from lanner.blocks where service = 'parted'`.values();
  expect(new Set(partitions.flat()).size).toBe(3);
  expect(await storedNumbers(lanner, 'parted')).toEqual([0, 1, 2]);
  const storage = await store.sql`
    select distinct attstorage from pg_attribute where attrelid = ${partitions.at(-1)[0]}::regclass and attname in ('data', 'bloom')`;
  expect(storage.map(({ attstorage }) => attstorage)).toEqual(['e']);
});

test('a damaged block is reported and left out, and the rest is still found and merged', async () => {
  store.startWriter();
  for (const number of sequence(3)) {
    await lanner.send(numbered('damaged', [number]));
    await lanner.stored();
  }
  await store.sql`
    update lanner.blocks set data = set_byte(data, 1, get_byte(data, 1) # 1)
    where id = (select min(id) from lanner.blocks where service = 'damaged')`;
  const answer = await lanner.api('logs', { q: 'service:damaged' });
  expect(answer).toMatchObject({ unreadableBlocks: 1, records: [{ body: 2 }, { body: 1 }] });
  await until(() => /Block \d+ cannot be read: .*checksum/.test(lanner.program.output));

  const compactor = new Compactor(store);
  await until(async () => (await compactor.pass(0)) > 0);
  expect(await lanner.api('logs', { q: 'service:damaged' })).toEqual(answer);
});
