// @module-tag slow
// Each target's position and backlog: through outages, restarts and changes of the settings.

import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test } from 'vitest';
import { OtlpStream } from '../../collector/src/stream/otlp-stream.ts';
import { Backend, SILENCE } from '../support/backend.js';
import { Sandbox, until } from '../support/lanner.js';
import { numbered, sequence, storedNumbers } from '../support/numbered.js';
import { spansRequest } from '../support/otlp.js';

const sandbox = new Sandbox();
afterEach(() => sandbox.close());

const SMALL_STREAM = ['--stream-size', '4MB'];
const SPAN = spansRequest([{ name: 's' }]);

/** Sends 100 KB a request, and waits whenever the stream is full for a moment. */
async function sendLarge(lanner, numbers, afterEachOne = () => {}) {
  for (const number of numbers) {
    await until(
      async () => (await lanner.post(numbered('a', [number], { padding: 'x'.repeat(100_000) }))).ok,
    );
    await afterEachOne(number);
  }
}

async function streamsOf(lanner) {
  const stream = await OtlpStream.open({
    url: lanner.serverUrl('nats'),
    name: 'lanner',
    maxBytes: 4 * 2 ** 20,
  });
  const all = await stream.manager.streams.list().next();
  await stream.close();
  return Object.fromEntries(all.map(({ config, state }) => [config.name, state.messages]));
}

test.each(['SIGTERM', 'SIGKILL'])(
  'backlogs and counts outlive %s, and each target goes on from its own place',
  async (signal) => {
    const [up, down] = [await Backend.start(), await Backend.stopped()];
    const settings = { data: sandbox.folder(), targets: { up: up.settings(), down: down.settings() } };
    const first = await sandbox.up(settings);
    await first.send(numbered('a', [0, 1]));
    await first.send(SPAN, {}, 'traces');
    await up.gets(2);
    await first.send(numbered('a', [2]));
    await up.gets(3);
    await expect
      .poll(() => first.target('down'))
      .toMatchObject({
        state: 'retrying',
        backlog: { records: 3 },
        lastError: { message: `${down.url} cannot be reached (ECONNREFUSED)` },
      });
    expect((await first.target('down')).lagSeconds).toBeGreaterThan(0);
    await first.stop(signal);

    const second = await sandbox.up(settings);
    await second.send(numbered('a', [3]));
    await expect.poll(() => second.target('down')).toMatchObject({ backlog: { records: 4 } });
    await down.start();
    await Promise.all([down.gets(4), down.gets(1, 'traces'), until(() => up.numbers.includes(3))]);
    expect(down.numbers).toEqual(sequence(4));
    // Only a kill can repeat the last batch, and then under the same key.
    const byKey = new Map(up.requests.map(({ headers, items }) => [headers['idempotency-key'], items]));
    expect([...byKey.values()].flat().length).toBe(5);
    if (signal === 'SIGTERM') expect(up.numbers).toEqual(sequence(4));
    await expect.poll(() => second.target('up')).toMatchObject({ sent: 4, lagSeconds: 0 });
  },
);

test('a batch that a kill cuts short is sent again as it was, so a Lanner behind it stores nothing twice', async () => {
  const behind = await sandbox.up();
  const relay = await Backend.start(async ({ bytes, headers }, index) => {
    await behind.send(bytes, { 'idempotency-key': headers['idempotency-key'] });
    return index === 0 ? SILENCE : 200;
  });
  const settings = { data: sandbox.folder(), args: ['--forward', relay.url] };
  const first = await sandbox.up(settings);
  await first.send(numbered('a', [0, 1]));
  await until(async () => (await behind.count()) === 2);
  await first.send(numbered('a', [2]));
  await first.stop('SIGKILL');
  await sandbox.up(settings);
  await relay.gets(3);
  expect(await storedNumbers(behind, 'a')).toEqual([0, 1, 2]);
});

test('targets that are down or stuck lose their oldest, counted, and hold up neither storage nor each other', async () => {
  const [well, down] = [await Backend.start(), await Backend.stopped()];
  let isStuck = true;
  const stuck = await Backend.start(() => until(() => !isStuck && 200));
  const lanner = await sandbox.up({
    args: SMALL_STREAM,
    targets: {
      well: well.settings(),
      down: down.settings({ backlog: '1MB' }),
      stuck: stuck.settings({ timeout: '1h' }),
    },
  });
  // Twice what the stream holds.
  await sendLarge(lanner, sequence(80), (number) => number % 10 === 0 && well.gets(number + 1));
  await well.gets(80);
  expect(well.numbers).toEqual(sequence(80));
  expect(await storedNumbers(lanner, 'a')).toEqual(sequence(80));

  const accountedFor = async (name) => {
    const { backlog, dropped } = await lanner.target(name);
    return backlog.bytes <= backlog.maxBytes && backlog.records + dropped.backlog_full;
  };
  await expect.poll(() => Promise.all(['down', 'stuck'].map(accountedFor))).toEqual([80, 80]);
  const { backlog, dropped } = await lanner.target('down');
  expect(backlog.records).toBeGreaterThanOrEqual(9);
  await down.start();
  isStuck = false;
  await until(() => down.numbers.includes(79) && stuck.numbers.includes(79));
  expect(down.numbers).toEqual(sequence(80).slice(dropped.backlog_full));
  // The request that was stuck did arrive, and counts as sent.
  expect(stuck.numbers[0]).toBe(0);
  await expect
    .poll(() => lanner.target('stuck'))
    .toMatchObject({ sent: stuck.numbers.length, dropped: { backlog_full: 80 - stuck.numbers.length } });
  expect(lanner.program.output.match(/Dropping logs for down: its backlog is full/g)).toHaveLength(1);
});

test('without a forwarder, the backlog is still bounded and counted; of two, one sends and the other takes over', async () => {
  const backend = await Backend.start();
  const targets = { a: backend.settings({ backlog: '1MB' }) };
  const lanner = await sandbox.up({ args: [...SMALL_STREAM, '--roles', 'receive,store,api'], targets });
  await sendLarge(lanner, sequence(50));
  const target = await until(async () => {
    const now = await lanner.target('a');
    return now.backlog.records + now.dropped.backlog_full === 50 && now;
  });
  expect(target.state).toBe('stopped');

  const forwarder = () =>
    sandbox.up({ args: [...lanner.serverFlags, ...SMALL_STREAM, '--roles', 'forward'], targets });
  const first = await forwarder();
  await backend.gets(target.backlog.records);
  await forwarder();
  await lanner.send(numbered('a', [50]));
  await until(() => backend.numbers.includes(50));
  expect(backend.numbers).toEqual(sequence(51).slice(target.dropped.backlog_full));
  await first.stop('SIGKILL');
  await lanner.send(numbered('a', [51]));
  await until(() => backend.numbers.includes(51));
  expect(await lanner.target('a')).toMatchObject({ state: 'ok', dropped: target.dropped });
});

test('a process without the targets in its settings takes traces for one that has them, and releases nothing', async () => {
  const backend = await Backend.stopped();
  const lanner = await sandbox.up({ targets: { a: backend.settings() } });
  await lanner.send(numbered('a', [0]));
  await until(async () => (await lanner.target('a', 'metrics')).state === 'ok');
  const other = await sandbox.up({ args: [...lanner.serverFlags, '--store', 'logs'] });
  await other.send(SPAN, {}, 'traces');
  await backend.start();
  await Promise.all([backend.gets(1), backend.gets(1, 'traces')]);
  expect(other.program.output).not.toContain('warning');
});

test('a target that leaves the settings releases its backlog, and one that joins gets only what is new', async () => {
  const [gone, added] = [await Backend.stopped(), await Backend.start()];
  const data = sandbox.folder();
  const first = await sandbox.up({ data, args: SMALL_STREAM, targets: { gone: gone.settings() } });
  await sendLarge(first, sequence(15));
  await first.send(SPAN, {}, 'traces');
  await expect.poll(() => first.target('gone')).toMatchObject({ backlog: { records: 15 } });
  await first.stop();

  const second = await sandbox.up({
    data,
    args: [...SMALL_STREAM, '--store', 'logs'],
    targets: { added: added.settings({ signals: 'logs' }) },
  });
  expect(second.program.output).toContain(
    'no longer forward logs to gone. Its backlog is dropped: 15 records.',
  );
  expect((await second.api('status')).targets).toMatchObject([{ name: 'added' }]);
  expect((await second.post(SPAN, {}, 'traces')).status).toBe(404);
  await expect.poll(() => streamsOf(second)).toEqual({ lanner: 1, 'lanner+targets': 1 });
  await second.send(numbered('a', [15]));
  await added.gets(1);
  expect(added.numbers).toEqual([15]);
});

test('a backlog held for a wrong path or key is delivered once the settings are mended, under any name', async () => {
  const backend = await Backend.start(({ path, headers }) =>
    path === '/otlp/v1/logs' && headers.key ? 200 : 404,
  );
  const data = sandbox.folder();
  const first = await sandbox.up({ data, args: ['--forward', backend.url] });
  await first.send(numbered('a', [0, 1]));
  await until(() => first.program.output.includes('Check its URL'));
  await first.stop();
  const second = await sandbox.up({
    data,
    targets: { vendor: { url: `${backend.url}/otlp`, headers: { key: 'k' } } },
  });
  await backend.gets(2);
  expect(backend.numbers).toEqual([0, 1]);
  expect(second.program.output).toContain(
    `vendor takes over the logs that waited for 127-0-0-1-${backend.port}.`,
  );
  expect(second.program.output).not.toContain('dropped');
});

test('a backlog that NATS loses is counted and reported, and forwarding goes on', async () => {
  const backend = await Backend.stopped();
  const lanner = await sandbox.up({ targets: { a: backend.settings() } });
  await lanner.send(numbered('a', [0, 1, 2]));
  await lanner.stored();
  await expect.poll(() => lanner.target('a')).toMatchObject({ backlog: { records: 3 } });
  process.kill(lanner.serverPid('nats'), 'SIGKILL');
  rmSync(join(lanner.data, 'nats/jetstream'), { recursive: true, maxRetries: 5 });
  await until(async () => (await lanner.post(numbered('a', [3]), { 'idempotency-key': 'k' })).ok);
  await expect
    .poll(() => lanner.target('a'))
    .toMatchObject({ dropped: { lost: 3 }, backlog: { records: 1 } });
  await backend.start();
  await backend.gets(1);
  expect(backend.numbers).toEqual([3]);
  expect(lanner.program.output).toContain('Dropping logs for a: NATS no longer holds them.');
});

test('what is acknowledged right after NATS has lost its data is forwarded, though no forwarder saw that happen', async () => {
  const backend = await Backend.start();
  const settings = { data: sandbox.folder(), targets: { a: backend.settings() } };
  const first = await sandbox.up({ ...settings, args: ['--roles', 'receive'] });
  process.kill(first.serverPid('nats'), 'SIGKILL');
  rmSync(join(first.data, 'nats/jetstream'), { recursive: true, maxRetries: 5 });
  await until(async () => (await first.post(numbered('a', [0]), { 'idempotency-key': 'k' })).ok);
  await first.send(SPAN, {}, 'traces');
  await first.stop('SIGKILL');
  const second = await sandbox.up(settings);
  await second.send(numbered('a', [1]));
  await until(() => backend.numbers.includes(1));
  expect(backend.numbers).toEqual([0, 1]);
  await backend.gets(1, 'traces');
});

test('traces that are forwarded leave their stream', async () => {
  const backend = await Backend.start();
  const lanner = await sandbox.up({ args: [...SMALL_STREAM, '--store', 'logs', '--forward', backend.url] });
  for (const _ of sequence(5)) await lanner.send(SPAN, {}, 'traces');
  await expect.poll(async () => (await streamsOf(lanner))['lanner+traces']).toBe(1);
  expect(backend.got.traces).toHaveLength(5);
});
