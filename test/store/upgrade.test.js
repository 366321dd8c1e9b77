// @module-tag slow
// What a release has stored opens whole in this one, and so does a backup.
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { afterEach, expect, onTestFinished, test } from 'vitest';
import { openDatabase } from '../../collector/src/database/database.ts';
import { FREE_PORTS, ROOT, Sandbox } from '../support/lanner.js';
import { numbered, storedNumbers } from '../support/numbered.js';
import { PostgresCopy } from '../support/servers.js';
import { SAMPLE_LEVELS, SAMPLE_QUERIES } from '../support/text-samples.js';

const RELEASED = join(ROOT, 'test/released');

const sandbox = new Sandbox();
afterEach(() => sandbox.close());

async function restore(file) {
  const fixture = JSON.parse(gunzipSync(readFileSync(join(RELEASED, file))));
  const postgres = await (await PostgresCopy.of(sandbox, await sandbox.up())).start();
  const sql = openDatabase(postgres.url.href, 1);
  onTestFinished(() => sql.end({ timeout: 0 }));
  await sql.unsafe(`drop schema lanner cascade; ${fixture.sql}`).simple();
  const data = sandbox.folder();
  for (const [name, bytes] of Object.entries(fixture.stream)) {
    const path = join(data, 'nats/jetstream', name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, bytes, 'base64');
  }
  const flags = ['--database-url', postgres.url.href];
  return { fixture, sql, flags, up: (...args) => sandbox.up({ data, args: [...flags, ...args] }) };
}

test.each(readdirSync(RELEASED).filter((name) => name.endsWith('.gz')))('%s opens whole', async (file) => {
  const { fixture, up } = await restore(file);
  const lanner = await up('--retention', 'off');
  await lanner.send(numbered('waiting', [2]));
  expect(await storedNumbers(lanner, 'waiting')).toEqual([1, 2]);
  expect(await lanner.records('-service:(waiting OR sample-*)')).toMatchObject(fixture.records);
  expect((await lanner.api('checkpoints')).checkpoints).toMatchObject(fixture.checkpoints);
  const spans = fixture.spans ? [...fixture.spans, { service: 'waiting' }] : [];
  expect(await lanner.records('', { signal: 'traces' })).toMatchObject(spans);
  const counts = ['東京 für', 'rare_79:x', 'level:error', `trace_id:${'a'.repeat(31)}5`].map((q) =>
    lanner.count(`${q} -service:sample-*`),
  );
  expect([fixture.records.length, ...(await Promise.all(counts))]).toEqual([301, 258, 3, 48, 2]);
});

async function expectSamples(lanner) {
  for (const [query, numbers] of Object.entries(SAMPLE_QUERIES)) {
    const q = `service:sample-* ${query}`;
    const found = (await lanner.records(q)).map(({ attributes }) => attributes.n);
    expect([found, await lanner.count(q)], q).toEqual([numbers, numbers.length]);
  }
  const q = 'service:sample-*';
  const levels = { debug: 1, info: 5, warn: 1, error: 1 };
  expect((await lanner.records(q)).map(({ level }) => level)).toEqual(SAMPLE_LEVELS);
  const { groups } = await lanner.api('count', { q, by: 'level' });
  expect(Object.fromEntries(groups.map(({ value, count }) => [value, count]))).toEqual(levels);
  const { buckets } = await lanner.api('histogram', { q, buckets: 2 });
  for (const [level, count] of Object.entries(levels))
    expect(
      buckets.reduce((sum, bucket) => sum + bucket.levels[level], 0),
      level,
    ).toBe(count);
  expect((await lanner.api('fields', { q, name: 'mount' })).fields).toMatchObject([
    { name: 'mount', count: 1 },
  ]);
}

test('blocks with the first index give the right answers, before and after they are indexed anew', async () => {
  const { sql, up } = await restore('schema-5-samples.json.gz');
  const blocks = () => sql`
    select id, index_version, may_have_body_fields from lanner.blocks where service like 'sample-%' order by service`;
  const reader = await up('--roles', 'api');
  await expectSamples(reader);
  const records = await reader.records();
  const before = await blocks();
  expect(before).toMatchObject([{ index_version: 1 }, { index_version: 1 }]);
  await reader.stop();

  const lanner = await up('--retention', 'off');
  await expect.poll(async () => (await sql`select from lanner.blocks where index_version < 2`).count).toBe(0);
  await expectSamples(lanner);
  expect(await lanner.records('-service:waiting')).toEqual(records);
  expect(await blocks()).toMatchObject([
    { may_have_body_fields: true },
    { may_have_body_fields: false, id: before[1].id },
  ]);
});

test('a deletion finds words and levels that the first index lacks', async () => {
  const { up } = await restore('schema-5-samples.json.gz');
  const lanner = await up('--roles', 'api');
  const q = 'service:sample-* (refused OR level:warn)';
  const remove = async (more) => (await lanner.get('logs', { q, ...more }, { method: 'DELETE' })).json();
  expect(await remove({ confirm: (await remove()).confirm })).toMatchObject({ deleted: 2 });
  expect((await lanner.records('service:sample-*')).map(({ attributes }) => attributes.n)).toEqual([
    1, 2, 4, 5, 6, 7,
  ]);
});

test('logs from before there was retention are spared by its defaults for two weeks, with a warning', async () => {
  const { sql, up } = await restore('schema-2.json.gz');
  await sql`update lanner.partitions set first_arrival = '2001-01-01', last_arrival = '2001-01-01'`;
  const lanner = await up();
  await expect.poll(() => lanner.program.output).toMatch(/kept everything.*--retention/);
  // Retention has run once it has taken this one, which is not spared.
  await lanner.stored();
  await sql`update lanner.partitions set spared_until = null, last_arrival = '2002-01-01' where id > 1`;
  await expect.poll(() => lanner.count()).toBe(301);
  await sql`update lanner.partitions set spared_until = now()`;
  await expect.poll(() => lanner.count()).toBe(0);
});

test('a database from a newer release is refused and left alone', async () => {
  const { sql, flags } = await restore('schema-5.json.gz');
  await sql`insert into lanner.migrations values (9999)`;
  const program = sandbox.lanner(['up', '--data', sandbox.folder(), ...FREE_PORTS, ...flags]);
  expect([await program.exited, program.output]).toEqual([
    1,
    expect.stringMatching(/written by a newer Lanner.*Upgrade Lanner/),
  ]);
  expect(await sql`select sum(record_count) from lanner.blocks`).toEqual([{ sum: 301 }]);
});

test('a copy of the data folder is a backup, with what still waited in the stream', async () => {
  const data = sandbox.folder();
  const first = await sandbox.up({ data });
  await first.send(numbered('a', [1]));
  await first.stop();
  const second = await sandbox.up({ data, args: ['--roles', 'receive'] });
  await second.send(numbered('a', [2]));
  await second.stop();
  const copy = sandbox.folder();
  cpSync(data, copy, { recursive: true });
  const restored = await sandbox.up({ data: copy });
  await restored.send(numbered('a', [3]));
  expect(await storedNumbers(restored, 'a')).toEqual([1, 2, 3]);
});
