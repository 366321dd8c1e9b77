// @module-tag slow
// Old logs go by age and by size, and an admin's by query, while the rest stay exactly as they were.
import { randomBytes } from 'node:crypto';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, onTestFinished, test } from 'vitest';
import { openDatabase } from '../../collector/src/database/database.ts';
import { Sandbox, until } from '../support/lanner.js';
import { numbered, sequence, storedNumbers } from '../support/numbered.js';
import { logRecord, logsRequest, nanosOf } from '../support/otlp.js';

const MB = 1024 ** 2;

const sandbox = new Sandbox();
afterEach(() => sandbox.close());

function connect(lanner) {
  const sql = openDatabase(lanner.serverUrl('postgres'), 2);
  onTestFinished(() => sql.end({ timeout: 0 }));
  return sql;
}

/** 200 records of 1 KB that no compression shrinks. */
const heavy = (number) =>
  logsRequest(
    'heavy',
    sequence(200, number * 200).map((n) => logRecord(n, { noise: randomBytes(1000).toString('base64') })),
  );

async function sendHeavy(lanner, requests) {
  for (const number of requests) {
    await lanner.send(heavy(number));
    if (number % 5 === 4) await lanner.stored();
  }
  await lanner.stored();
}

function bytesOnDisk(lanner) {
  const folder = join(lanner.data, 'postgres/data/base');
  const sizeOf = (name) => statSync(join(folder, name), { throwIfNoEntry: false })?.size ?? 0;
  return readdirSync(folder, { recursive: true }).reduce((sum, name) => sum + sizeOf(name), 0);
}

/** The records that are left must be the newest, with no hole, and the others must have been counted. */
async function expectNewestOf(lanner, sent, limit) {
  await until(async () => (await lanner.api('status')).storedBytes <= limit);
  const left = await storedNumbers(lanner, 'heavy');
  expect(left).toEqual(sequence(left.length, sent - left.length));
  expect(left.length * 1000).toBeGreaterThan(limit / 4);
  await expect
    .poll(() => lanner.api('status').then(({ removed, storedRecords }) => removed.size + storedRecords))
    .toBe(sent);
}

test('by size, the oldest go while more arrive and queries run, and the disk gets the space back', async () => {
  const lanner = await sandbox.up({ args: ['--max-size', '8MB'] });
  const empty = bytesOnDisk(lanner);
  let isSending = true;
  const sending = sendHeavy(lanner, sequence(110)).finally(() => {
    isSending = false;
  });
  while (isSending) {
    const { total, groups } = await lanner.api('count', { by: 'body' });
    const numbers = groups.map(({ value }) => value).sort((a, b) => a - b);
    expect([total, numbers.at(-1) - numbers[0] + 1 || 0]).toEqual([numbers.length, numbers.length]);
  }
  await sending;
  await expectNewestOf(lanner, 22_000, 8 * MB);
  // Postgres's own catalogs have grown too.
  await expect.poll(() => bytesOnDisk(lanner) - empty).toBeLessThan(10 * MB);
  expect(lanner.program.output).not.toContain('warning');
});

test("a limit that is lowered below one day's logs keeps the newest of them", async () => {
  const data = sandbox.folder();
  const unlimited = await sandbox.up({ data, args: ['--max-size', 'off'] });
  await sendHeavy(unlimited, sequence(100));
  const before = bytesOnDisk(unlimited);
  await unlimited.stop();
  const lanner = await sandbox.up({ data, args: ['--max-size', '10MB'] });
  await expectNewestOf(lanner, 20_000, 10 * MB);
  await expect.poll(() => before - bytesOnDisk(lanner)).toBeGreaterThan(9 * MB);
  await lanner.send(numbered('later', [1]));
  expect(await storedNumbers(lanner, 'later')).toEqual([1]);
});

test('age counts from arrival; a long query holds up neither the writer nor others, and checkpoints stay', async () => {
  const lanner = await sandbox.up();
  const sql = connect(lanner);
  const dated = (body, time) => logRecord(body, {}, { timeUnixNano: nanosOf(time) });
  const checkpoint = logRecord('', { 'checkpoint.name': 'kept' }, { eventName: 'lanner.checkpoint' });
  await lanner.send(logsRequest('a', [dated(1, '2100-01-01'), checkpoint]));
  await lanner.stored();
  const age = (days) => sql`
    update lanner.partitions set first_arrival = first_arrival - ${days} * interval '1 day',
      last_arrival = last_arrival - ${days} * interval '1 day'`;
  await age(13);
  await lanner.send(logsRequest('a', [dated(2, '1999-01-01')]));
  expect(await storedNumbers(lanner, 'a')).toEqual([1, 2]);

  await sql.begin('isolation level repeatable read', async (query) => {
    await query`select count(*) from lanner.blocks`;
    await age(2);
    await until(async () => (await lanner.count()) === 1);
    await lanner.send(numbered('a', [3]));
    expect(await storedNumbers(lanner, 'a')).toEqual([2, 3]);
    expect(await query`select sum(record_count) from lanner.blocks`).toEqual([{ sum: 2 }]);
    // As a crash in the middle of the detaching would.
    await sql`select pg_terminate_backend(pid) from pg_stat_activity where query like 'alter table%concurrently'`;
  });
  await expect.poll(() => sql`select id from lanner.partitions where id = 1`).toEqual([]);
  expect((await lanner.api('status')).removed).toEqual({ age: 1 });
  expect((await lanner.api('checkpoints')).checkpoints).toHaveLength(1);
});

test('a short retention empties an idle Lanner, which then goes on', async () => {
  const lanner = await sandbox.up({ args: ['--retention', '1s'] });
  for (const round of [1, 2]) {
    await lanner.send(numbered('a', [round]));
    await expect
      .poll(() => lanner.api('status'))
      .toMatchObject({ storedRecords: 0, removed: { age: round } });
  }
});

test('a deletion counts first, takes only what it counted, and leaves all else as it was', async () => {
  const lanner = await sandbox.up();
  const remove = async (parameters) => (await lanner.get('logs', parameters, { method: 'DELETE' })).json();
  await sendHeavy(lanner, sequence(20));
  for (const number of sequence(30))
    await lanner.send(numbered(`s${number % 3}`, [number], { user: number % 2 }));
  await lanner.stored();
  const before = await lanner.records('-service:heavy');
  const { confirm, ...counted } = await remove({ q: 'user:1' });
  expect([counted, await lanner.count('user:1')]).toEqual([{ matched: 15, deleted: 0 }, 15]);
  await lanner.send(numbered('late', [1], { user: 1 }));
  await lanner.stored();
  expect(await remove({ q: 'user:1', confirm })).toEqual({ matched: 15, deleted: 15, confirm: null });
  expect(await lanner.records('service:s*')).toEqual(
    before.filter(({ attributes }) => attributes.user === 0),
  );
  expect([await lanner.count('user:1'), (await remove({ confirm })).error.code]).toEqual([
    1,
    'invalid_parameter',
  ]);

  const command = async (...args) => {
    const program = sandbox.lanner(['delete', ...args, '--url', lanner.url]);
    return [await program.exited, program.output];
  };
  expect(await command('body:>=100', '--dry-run')).toEqual([0, '3,900 records match.\n']);
  expect(await command('body:>=100')).toEqual([2, expect.stringContaining('Add --yes')]);
  expect(await command('--yes')).toEqual([2, expect.stringContaining('Give a query')]);
  expect(await command('body:>=100', '--yes')).toEqual([0, '3,900 records match.\nDeleted 3,900 records.\n']);
  const left = await lanner.records();
  await expect.poll(async () => (await lanner.api('status')).storedBytes).toBeLessThan(1 * MB);
  expect([await lanner.records(), left.length]).toEqual([left, 116]);
  expect(await command('*', '--yes')).toEqual([0, expect.stringContaining('Deleted 116 records.')]);
  expect((await lanner.api('status')).removed).toEqual({ query: 4031 });
});
