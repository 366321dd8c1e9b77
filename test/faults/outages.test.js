// @module-tag slow
// Servers that are away, full or rolled back, under a collector that keeps running.

import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { status } from '@grpc/grpc-js';
import { afterEach, expect, test } from 'vitest';
import { findNatsServer } from '../../cli/src/embedded/nats-binary.ts';
import { openDatabase } from '../../collector/src/database/database.ts';
import { callGrpc } from '../support/grpc.js';
import { FREE_PORTS, Sandbox, until } from '../support/lanner.js';
import { numbered, sequence, storedNumbers } from '../support/numbered.js';
import { toProtobuf } from '../support/otlp.js';
import { portThatStaysFree } from '../support/ports.js';
import { WITHOUT_STORE } from '../support/store.js';
import { TailClient } from '../support/tail.js';

const sandbox = new Sandbox();
afterEach(() => sandbox.close());

/** A NATS of the user's own, with the default `max_payload` of 1 MiB. */
async function externalNats(flags = ['--jetstream']) {
  const folder = sandbox.folder();
  const command = await findNatsServer(folder, console, new AbortController().signal);
  const port = await portThatStaysFree();
  const nats = { folder, url: `nats://s3cret@127.0.0.1:${port}` };
  nats.start = async () => {
    nats.program = sandbox.run(command, [
      '-a',
      '127.0.0.1',
      '-p',
      port,
      '--auth',
      's3cret',
      '-sd',
      join(folder, 'store'),
      ...flags,
    ]);
    await until(() => nats.program.output.includes('Server is ready'));
    return nats;
  };
  return nats.start();
}

const readiness = async ({ url }) => (await fetch(`${url}/readyz`)).status;

/** Sends as an exporter does: again and again under one key, for as long as it is told to retry. */
function sendUntilTaken(lanner, service, number) {
  return until(async () => {
    const response = await lanner.post(numbered(service, [number]), {
      'idempotency-key': `${service}${number}`,
    });
    await response.arrayBuffer();
    expect([200, 503]).toContain(response.status);
    return response.ok;
  });
}

test('while NATS is down senders are told to retry and history still answers; then all goes on', async () => {
  const nats = await externalNats();
  const lanner = await sandbox.up({ args: ['--nats-url', nats.url, '--stream-size', '64MB'] });
  const tail = await TailClient.open(lanner);
  await lanner.send(numbered('a', [0]));
  await lanner.stored();
  await nats.program.stop();
  await until(async () => (await readiness(lanner)) === 503);

  const refused = await lanner.post(numbered('a', [99]));
  expect([refused.status, refused.headers.get('retry-after')]).toEqual([503, '1']);
  expect((await refused.json()).message).toMatch(/NATS cannot be reached/);
  expect((await callGrpc(lanner, toProtobuf(numbered('a', [99])))).code).toBe(status.UNAVAILABLE);
  expect(await lanner.count()).toBe(1);
  expect(await lanner.api('status')).toMatchObject({
    pending: null,
    storedRecords: 1,
    problems: { nats: expect.any(String) },
  });
  expect((await fetch(`${lanner.url}/healthz`)).status).toBe(200);

  await nats.start();
  await sendUntilTaken(lanner, 'a', 1);
  expect(await storedNumbers(lanner, 'a')).toEqual([0, 1]);
  await tail.sees(1);
  expect(tail.bodies).toEqual([0, 1]);
  expect(lanner.program.output).not.toContain('s3cret');
});

test("an external NATS's max_payload splits requests, and bounds a record with an explanation", async () => {
  const lanner = await sandbox.up({
    args: ['--nats-url', (await externalNats()).url, '--stream-size', '64MB'],
  });
  await lanner.send(numbered('a', sequence(40), { padding: 'x'.repeat(100_000) }), {
    'idempotency-key': 'k',
  });
  await lanner.send(numbered('a', [40], { padding: 'x'.repeat(1024 * 1023 - 100) }), {
    'idempotency-key': 'k',
  });
  const { partialSuccess } = await (
    await lanner.post(numbered('a', [41], { padding: 'x'.repeat(1024 * 1024) }))
  ).json();
  expect(partialSuccess).toEqual({
    rejectedLogRecords: '1',
    errorMessage: expect.stringMatching(/max_payload/),
  });
  expect(await storedNumbers(lanner, 'a')).toEqual(sequence(41));
});

test.each([1, 5])(
  'after NATS is restored from an older backup, %i new messages under reused numbers are stored, and no old one again',
  async (count) => {
    const nats = await externalNats();
    const receiver = await sandbox.up({
      args: ['--nats-url', nats.url, '--stream-size', '64MB', ...WITHOUT_STORE],
    });
    const startWriter = () =>
      sandbox.up({
        args: [
          '--database-url',
          receiver.serverUrl('postgres'),
          '--nats-url',
          nats.url,
          '--stream-size',
          '64MB',
          '--roles',
          'store',
        ],
      });
    const withNatsStopped = async (change) => {
      await nats.program.stop();
      change(join(nats.folder, 'store'), join(nats.folder, 'backup'));
      await nats.start();
    };
    await receiver.send(numbered('a', [0]));
    await withNatsStopped((store, backup) => cpSync(store, backup, { recursive: true }));
    for (const number of [1, 2, 3]) await sendUntilTaken(receiver, 'a', number);
    const writer = await startWriter();
    await receiver.stored();
    await writer.stop();

    await withNatsStopped((store, backup) => {
      rmSync(store, { recursive: true });
      cpSync(backup, store, { recursive: true });
    });
    for (const number of sequence(count, 4)) await sendUntilTaken(receiver, 'a', number);
    await startWriter();
    await until(async () => (await receiver.count()) >= 4 + count);
    expect(await storedNumbers(receiver, 'a')).toEqual(sequence(4 + count));
  },
);

test('a full stream refuses new records and keeps the old, and takes more once a writer has made room', async () => {
  const size = ['--stream-size', '2MB'];
  const lanner = await sandbox.up({ args: [...size, ...WITHOUT_STORE] });
  const large = (number, bytes = 300_000) => numbered('a', [number], { padding: 'x'.repeat(bytes) });
  for (const number of sequence(6)) await lanner.send(large(number));
  // A refusal must not use up the key, or the retry would be dropped as a repeat.
  const key = { 'idempotency-key': 'retried' };
  const refused = await lanner.post(large(6), key);
  expect([refused.status, refused.headers.get('retry-after'), (await refused.json()).message]).toEqual([
    503,
    '1',
    expect.stringMatching(/stream is full/),
  ]);
  expect((await lanner.post(large(6, 1_500_000))).status).toBe(413);
  expect((await lanner.api('status')).received.refusedRequests).toEqual({ stream_full: 1, too_large: 1 });

  // A smaller size is not applied while it would cost records.
  await sandbox.up({ args: [...lanner.serverFlags, '--stream-size', '1MB', '--roles', 'store'] });
  await until(async () => (await lanner.post(large(6), key)).ok);
  expect(await storedNumbers(lanner, 'a')).toEqual(sequence(7));
});

test('embedded servers that are killed come back, and each record is stored and tailed once', async () => {
  const lanner = await sandbox.up();
  const tail = await TailClient.open(lanner);
  const kills = { 10: ['postgres'], 30: ['nats'], 50: ['postgres', 'nats'] };
  for (const number of sequence(70)) {
    const sending = sendUntilTaken(lanner, 'a', number);
    for (const name of kills[number] ?? []) process.kill(lanner.serverPid(name), 'SIGKILL');
    await sending;
    if (number % 20 === 5) await lanner.stored();
  }
  expect(await storedNumbers(lanner, 'a')).toEqual(sequence(70));
  await tail.sees(69);
  expect(tail.bodies).toEqual(sequence(70));
  expect(lanner.program.output).toMatch(/embedded Postgres ended \(SIGKILL\)/);
});

test('while Postgres is away, records are still acknowledged and tailed, and searches say why they cannot answer', async () => {
  const lanner = await sandbox.up();
  const tail = await TailClient.open(lanner);
  const settings = join(lanner.data, 'postgres/data/postgresql.conf');
  const sound = readFileSync(settings);
  writeFileSync(settings, 'not a setting');
  process.kill(lanner.serverPid('postgres'), 'SIGINT');
  await until(() => /did not start.*keeps trying/s.test(lanner.program.output));

  await lanner.send(numbered('a', [0]), { 'idempotency-key': 'k' });
  await tail.sees(0);
  const search = await lanner.get('logs');
  expect([search.status, (await search.json()).error.code]).toEqual([503, 'unavailable']);
  expect(await readiness(lanner)).toBe(503);
  expect(await lanner.api('status')).toMatchObject({
    storedBytes: null,
    problems: { postgres: expect.any(String), nats: null },
  });

  writeFileSync(settings, sound);
  expect(await storedNumbers(lanner, 'a')).toEqual([0]);
});

test('servers that cannot be used are named, with the cause and without the password', async () => {
  const lanner = await sandbox.up();
  const [, database, , broker] = lanner.serverFlags;
  const failureWith = async (databaseUrl, natsUrl) => {
    const program = sandbox.lanner([
      '--data',
      sandbox.folder(),
      ...FREE_PORTS,
      '--database-url',
      databaseUrl,
      '--nats-url',
      natsUrl,
    ]);
    expect(await program.exited).toBe(1);
    expect(program.output).not.toMatch(/s3cret|\n +at /);
    return program.output;
  };
  const closed = `127.0.0.1:${await portThatStaysFree()}`;
  expect(await failureWith(`postgres://me:s3cret@${closed}/logs`, broker)).toContain(
    `Cannot use Postgres at postgres://${closed}/logs`,
  );
  expect(await failureWith(database.replace(/:\w+@/, ':s3cret@'), broker)).toMatch(
    /password authentication failed/,
  );
  expect(await failureWith(database, `nats://me:s3cret@${closed}`)).toContain(
    `Cannot connect to NATS at nats://${closed}`,
  );
  expect(await failureWith(database, (await externalNats([])).url)).toMatch(/JetStream turned off/);

  const sql = openDatabase(database, 1);
  await sql`insert into lanner.migrations (number) values (9999)`;
  await sql.end();
  expect(await failureWith(database, broker)).toMatch(/written by a newer Lanner/);
});

test('several processes may start at once on an empty external database, as a user who is no superuser', async () => {
  const host = await sandbox.up({ args: ['--roles', 'api'] });
  const sql = openDatabase(host.serverUrl('postgres'), 1);
  await sql`create role team login password 'p@ss/word'`;
  await sql`create database logs owner team`;
  await sql.end();
  const database = `postgres://team:${encodeURIComponent('p@ss/word')}@${new URL(host.serverUrl('postgres')).host}/logs`;
  const env = {
    LANNER_DATABASE_URL: database,
    LANNER_NATS_URL: host.serverUrl('nats'),
    LANNER_NATS_STREAM: 'team',
    DATABASE_URL: 'postgres://wrong',
  };
  const data = sandbox.folder();
  const [receiver, , reader] = await Promise.all(
    ['receive', 'store', 'api'].map((role) => sandbox.up({ data, env, args: ['--roles', role] })),
  );

  await receiver.send(numbered('a', [0]));
  expect(await storedNumbers(reader, 'a')).toEqual([0]);
  expect(await host.api('status')).toMatchObject({ pending: 0, storedRecords: 0 });
  expect((await receiver.get('logs')).status).toBe(404);
  expect((await fetch(`${reader.url}/v1/logs`, { method: 'POST' })).status).toBe(404);
});
