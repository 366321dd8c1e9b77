import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { loadZstd } from '../../collector/src/bytes/zstd.ts';
import { anyRequest, seeded } from '../support/arbitrary-otlp.js';
import { callGrpc } from '../support/grpc.js';
import { Sandbox } from '../support/lanner.js';
import { decodeRecords, nanosOf, toProtobuf } from '../support/otlp.js';
import { restore } from '../support/restore.js';
import { Store, WITHOUT_STORE } from '../support/store.js';

const sandbox = new Sandbox();
let store;
afterAll(async () => {
  await store?.close();
  await sandbox.close();
});

test('any OTLP request, by any transport, comes back whole from Postgres, before and after compaction', async () => {
  await loadZstd();
  const lanner = await sandbox.up({ args: WITHOUT_STORE });
  store = (await Store.open(lanner)).startWriter();
  const transports = [
    (request) => lanner.send(request),
    (request) => lanner.send(toProtobuf(request)),
    (request) => callGrpc(lanner, toProtobuf(request)),
  ];
  const requests = fc.sample(anyRequest, seeded(60));
  for (const [number, request] of requests.entries()) {
    await transports[number % 3](request);
    if (number % 10 === 0) await lanner.stored();
  }
  await lanner.stored();

  const blocks = await store.blocks();
  const stored = restore(blocks);
  expect(stored.records).toEqual(decodeRecords(Buffer.concat(requests.map((each) => toProtobuf(each)))));
  const shown = await lanner.records();
  expect(shown.map(({ id }) => id).sort()).toEqual(stored.ids);
  expect(stored.ids.length).toBeGreaterThan(requests.length * 4);

  await store.compact();
  const merged = await store.blocks();
  expect(merged.length).toBeLessThan(blocks.length / 2);
  expect(restore(merged)).toEqual(stored);
  expect(await lanner.records()).toEqual(shown);

  // An export in OTLP holds it all too. Only a record with no time at all gains one: its arrival.
  const lines = (await (await lanner.get('export', { format: 'otlp' })).text()).trimEnd().split('\n');
  const exported = decodeRecords(Buffer.concat(lines.map((line) => toProtobuf(JSON.parse(line)))));
  const expected = shown.map(({ id, time }) => {
    const whole = stored.records[stored.ids.indexOf(id)];
    const { timeUnixNano, observedTimeUnixNano } = whole.record;
    if (timeUnixNano !== '0' || observedTimeUnixNano !== '0') return whole;
    return { ...whole, record: { ...whole.record, observedTimeUnixNano: nanosOf(time) } };
  });
  expect(exported).toEqual(expected);
});
