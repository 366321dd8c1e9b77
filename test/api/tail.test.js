import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { DEFAULT_MAX_TAILS } from '../../collector/src/limits.ts';
import { Sandbox, until } from '../support/lanner.js';
import { numbered, sequence } from '../support/numbered.js';
import { toProtobuf } from '../support/otlp.js';
import { SLOW } from '../support/slow.js';
import { Store, WITHOUT_STORE } from '../support/store.js';
import { TailClient } from '../support/tail.js';

const sandbox = new Sandbox();
const tails = [];
let lanner;
let store;
beforeAll(async () => {
  lanner = await sandbox.up({ args: WITHOUT_STORE, clock: true });
  store = await Store.open(lanner);
});
afterEach(async () => {
  for (const tail of tails.splice(0)) tail.close();
  await store.stopWriters();
  await until(async () => (await lanner.api('status')).active.tails === 0);
});
afterAll(async () => {
  await store?.close();
  await sandbox.close();
});

async function openTail(parameters, headers) {
  tails.push(await TailClient.open(lanner, parameters, headers));
  return tails.at(-1);
}

test('a tail starts now and is pushed from the stream, with no writer running', async () => {
  await lanner.send(numbered('pushed', [0]));
  const tail = await openTail({ q: 'service:pushed body:<100' });
  await lanner.send(numbered('pushed', [1, 100, 2]));
  await tail.sees(2);
  expect(tail.bodies).toEqual([1, 2]);
  expect(await lanner.count('service:pushed')).toBe(0);
});

test('the answer tells proxies not to buffer or compress it', async () => {
  const { response } = await openTail({}, { 'accept-encoding': 'gzip' });
  expect(response.headers).toMatchObject({
    'content-type': 'text/event-stream',
    'cache-control': 'no-cache, no-transform',
    'x-accel-buffering': 'no',
  });
  expect(response.headers).not.toHaveProperty('content-encoding');
});

test("an idle tail's heartbeat moves its id past records that did not match", async () => {
  const tail = await openTail({ q: 'service:nobody' });
  const first = tail.lastId;
  await lanner.send(numbered('somebody', [0]));
  await lanner.inTime(() => tail.lastId !== first);
  expect(tail.records).toEqual([]);
});

test('a search and the tail that follows it give every record once, wherever the hand-over falls', async () => {
  store.startWriter();
  const views = [];
  for (const number of sequence(60)) {
    await lanner.send(numbered('handover', sequence(5, number * 5)));
    if (number % 12 === 11) await store.trim();
    if (number % 6 !== 0) continue;
    const { records, tail: after } = await lanner.api('logs', {
      q: 'service:handover',
      order: 'asc',
      limit: 1000,
    });
    if (number % 12 === 0) await lanner.stored().then(() => store.trim());
    views.push({ records, tail: await openTail({ q: 'service:handover', after }) });
  }
  for (const { records, tail } of views) {
    await tail.sees(299);
    expect([...records, ...tail.records].map(({ body }) => body)).toEqual(sequence(300));
  }
});

test('Last-Event-ID resumes with no gap or repeat, also when what was missed has left the stream', async () => {
  store.startWriter();
  const first = await openTail({ q: 'service:resumed' });
  const start = first.lastId;
  await lanner.send(numbered('resumed', [0, 1]));
  await first.sees(1);
  first.close();

  for (const number of [2, 3, 4]) await lanner.send(numbered('resumed', [number]));
  await lanner.stored();
  await store.trim();
  await store.stopWriters();
  await lanner.send(numbered('resumed', [5]));
  // A browser reconnects to the same URL, so the header must win over `after`.
  const second = await openTail({ q: 'service:resumed', after: start }, { 'last-event-id': first.lastId });
  await lanner.send(numbered('resumed', [6]));
  await second.sees(6);
  expect([second.bodies, second.skipped]).toEqual([[2, 3, 4, 5, 6], 0]);
});

test(
  'a reader that stalls holds up no other, and is then told how many records it missed',
  SLOW,
  async () => {
    store.startWriter();
    const [stalled, brisk] = [
      await openTail({ q: 'service:flood' }),
      await openTail({ q: 'service:flood body:>=59990' }),
    ];
    stalled.response.pause();
    for (const number of sequence(30)) {
      await lanner.send(
        toProtobuf(numbered('flood', sequence(2000, number * 2000), { padding: 'x'.repeat(800) })),
      );
    }
    await brisk.sees(59_999);
    await lanner.stored();
    await store.trim();

    stalled.response.resume();
    await stalled.sees(59_999);
    expect(stalled.skipped).toBeGreaterThan(0);
    expect(stalled.records.length + stalled.skipped).toBe(60_000);
    expect(stalled.bodies.every((body, index, bodies) => index === 0 || body > bodies[index - 1])).toBe(true);
  },
);

test('with a rate, the newest records of a burst are shown and the others counted', async () => {
  const tail = await openTail({ q: 'service:burst', rate: 10 });
  await lanner.send(numbered('burst', sequence(100)));
  await tail.sees(99);
  expect([tail.bodies, tail.skipped]).toEqual([sequence(10, 90), 90]);
});

test('a record larger than the usual pull from the stream comes through', async () => {
  const tail = await openTail({ q: 'service:large' });
  await lanner.send(numbered('large', [0], { padding: 'x'.repeat(3_500_000) }));
  await lanner.send(numbered('large', [1]));
  await tail.sees(1);
  expect(tail.bodies).toEqual([0, 1]);
});

test('one tail too many is refused with a reason, and closed ones leave no consumer behind', async () => {
  await Promise.all(sequence(DEFAULT_MAX_TAILS).map(() => openTail()));
  const response = await lanner.get('tail');
  expect([response.status, (await response.json()).error.code]).toEqual([503, 'too_many_tails']);
  for (const tail of tails) tail.close();
  await until(async () => (await store.stream.manager.streams.info('lanner')).state.consumer_count === 0);
});
