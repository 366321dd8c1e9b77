// @module-tag slow
// Two processes for each role, on a JetStream cluster of three, while the stream's leader and the writer are killed.
import { connect } from 'nats';
import { afterEach, expect, onTestFinished, test } from 'vitest';
import { openDatabase } from '../../collector/src/database/database.ts';
import { Traffic } from '../drill/traffic.js';
import { Backend } from '../support/backend.js';
import { Sandbox, until } from '../support/lanner.js';
import { numbered, sequence } from '../support/numbered.js';
import { Nats, PostgresCopy } from '../support/servers.js';

const ROUNDS = Number(process.env.RUNS ?? 1) * 2;

const sandbox = new Sandbox();
afterEach(() => sandbox.close());

const sorted = (numbers) => numbers.toSorted((a, b) => a - b);

test('nothing acknowledged is lost or doubled, and merging, deleting and retention do not collide', {
  timeout: ROUNDS * 120_000,
}, async () => {
  const [servers, postgres, backend] = await Promise.all([
    Nats.cluster(sandbox),
    sandbox.up().then(async (lanner) => (await PostgresCopy.of(sandbox, lanner)).start()),
    Backend.start(),
  ]);
  const addresses = servers.map(({ port }) => `nats://127.0.0.1:${port}`);
  const [sql, nats] = [
    openDatabase(postgres.url.href, 1),
    await connect({ servers: addresses, maxReconnectAttempts: -1, reconnectTimeWait: 100 }),
  ];
  onTestFinished(() => Promise.all([sql.end({ timeout: 0 }), nats.close()]));
  // The copy remembers the stream of the Lanner that it was taken from.
  await sql`delete from lanner.epochs`;
  const flags = ['--database-url', postgres.url.href, '--nats-url', addresses.join(), '--nats-replicas', '3'];
  // So small that partitions are dropped all the time.
  const start = (role) =>
    sandbox.up({ args: [...flags, '--roles', role, '--forward', backend.url, '--max-size', '3MB'] });
  const [receivers, writers, forwarders, apis] = await Promise.all(
    ['receive', 'store', 'forward', 'api'].map((role) => Promise.all([start(role), start(role)])),
  );
  const { streams } = await nats.jetstreamManager();
  const infoOf = (name) => streams.info(name).catch(() => undefined);
  for (const name of ['lanner', 'lanner+targets', 'lanner+traces'])
    expect((await infoOf(name)).config.num_replicas).toBe(3);

  // Keeps what retention is about to drop, since the test must account for every record.
  await sql
    .unsafe(`
      create table public.expired (like lanner.blocks);
      create function public.keep() returns trigger language plpgsql as $$ begin
        insert into public.expired select * from lanner.blocks where partition = new.id; return null; end $$;
      create constraint trigger keep after update on lanner.partitions deferrable initially deferred for each row
        when (new.state = 'dropping' and old.state <> 'dropping') execute function public.keep()`)
    .simple();

  let turn = 0;
  const balanced = { url: apis[0].url, post: (...request) => receivers[turn++ % 2].post(...request) };
  const traffic = await Traffic.start(balanced, Math.random);
  onTestFinished(() => traffic.end());
  traffic.noise = 1000;
  const restartBusiest = async (processes, role, rateOf) => {
    const rates = await Promise.all(processes.map(async (each) => rateOf(await each.api('status'))));
    const busiest = rates.indexOf(Math.max(...rates));
    await processes[busiest].stop('SIGKILL');
    return async () => {
      processes[busiest] = await start(role);
    };
  };
  for (const round of sequence(ROUNDS)) {
    await traffic.flows(1000);
    await receivers[0].send(numbered('doomed', [-1, -2, -3]));
    await until(async () => (await apis[1].count('service:doomed')) === 3);
    const remove = async (confirm) =>
      (await apis[1].get('logs', { q: 'service:doomed', ...confirm }, { method: 'DELETE' })).json();
    const { confirm, matched } = await remove();
    expect([(await remove({ confirm })).deleted, await apis[0].count('service:doomed')]).toEqual([
      matched,
      0,
    ]);
    const { cluster } = await until(async () => {
      const info = await infoOf('lanner');
      return info?.cluster.leader && info.cluster.replicas.every(({ current }) => current) && info;
    });
    const leader = servers.find(({ port }) => cluster.leader === `n${port}`);
    const reviveWriter = await restartBusiest(writers, 'store', ({ rates }) => rates.storedPerSecond);
    await Promise.all([leader.program.stop('SIGKILL'), forwarders[round % 2].stop('SIGKILL')]);
    await traffic.flows(700);
    const [{ stored }] = await sql`select max(stored_sequence) as stored from lanner.epochs`;
    await until(async () => (await sql`select from lanner.epochs where stored_sequence > ${stored}`).length);
    await Promise.all([leader.start(), reviveWriter()]);
    forwarders[round % 2] = await start('forward');
  }
  await traffic.pause();
  await apis[1].stored();
  for (const writer of writers) await writer.stop();

  const { removed } = await apis[1].api('status');
  const left = await apis[1].count();
  expect(removed.size).toBeGreaterThan(0);
  await sql
    .unsafe(`
      delete from lanner.blocks where partition in (select id from lanner.partitions where state = 'dropping');
      create table lanner.blocks_0 partition of lanner.blocks for values in (0);
      update public.expired set partition = 0; insert into lanner.blocks select * from public.expired`)
    .simple();
  const stored = (await apis[1].records()).map(({ body }) => body);
  const acknowledged = sorted(traffic.acknowledged.logs);
  const certain = (numbers) => sorted(numbers.filter((number) => !traffic.inDoubt.has(number)));
  expect([certain(stored), new Set(stored).size]).toEqual([acknowledged, stored.length]);
  expect(left).toBeLessThan(stored.length);
  expect(await sql`select epoch from lanner.epochs`).toEqual([{ epoch: 0 }]);
  await expect
    .poll(() => certain([...new Set(backend.numbers)]).filter((n) => n >= 0).length)
    .toBe(acknowledged.length);
  expect(traffic.wrongAnswers).toEqual([]);
});
