import fc from 'fast-check';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { loadZstd } from '../../collector/src/bytes/zstd.ts';
import { ANY_REQUEST, seeded } from '../support/arbitrary-otlp.js';
import { callGrpc } from '../support/grpc.js';
import { Sandbox } from '../support/lanner.js';
import { decodeRecords, nanosOf, SIGNALS, toProtobuf } from '../support/otlp.js';
import { restore } from '../support/restore.js';
import { Store, WITHOUT_STORE } from '../support/store.js';

const sandbox = new Sandbox();
let lanner;
beforeAll(async () => {
  await loadZstd();
  lanner = await sandbox.up({ args: WITHOUT_STORE });
});
afterAll(() => sandbox.close());

/** A record's two times. The first is the one in which an export gives its arrival. */
const TIMES = {
  logs: ['observedTimeUnixNano', 'timeUnixNano'],
  traces: ['startTimeUnixNano', 'endTimeUnixNano'],
};

test.each(['logs', 'traces'])(
  'any request of %s, by any transport, comes back whole, also after compaction',
  async (signal) => {
    const store = (await Store.open(lanner, signal)).startWriter();
    onTestFinished(() => store.close());
    const transports = [
      (request) => lanner.send(request, {}, signal),
      (request) => lanner.send(toProtobuf(request, signal), {}, signal),
      (request) => callGrpc(lanner, toProtobuf(request, signal), { method: SIGNALS[signal].method }),
    ];
    const decoded = (all) =>
      decodeRecords(Buffer.concat(all.map((each) => toProtobuf(each, signal))), signal);
    const requests = fc.sample(ANY_REQUEST[signal], seeded(60));
    for (const [number, request] of requests.entries()) {
      await transports[number % 3](request);
      if (number % 10 === 0) await lanner.stored();
    }
    await lanner.stored();

    const blocks = await store.blocks();
    const stored = restore(blocks, signal);
    expect(stored.records).toEqual(decoded(requests));
    const shown = await lanner.records('', { signal });
    expect(shown.map(({ id }) => id).sort()).toEqual(stored.ids);
    expect(stored.ids.length).toBeGreaterThan(requests.length * 4);

    await store.compact();
    const merged = await store.blocks();
    expect(merged.length).toBeLessThan(blocks.length / 2);
    expect(restore(merged, signal)).toEqual(stored);
    expect(await lanner.records('', { signal })).toEqual(shown);

    // An export in OTLP holds it all too. Only a record with no time at all gains one: its arrival.
    const lines = (await (await lanner.get('export', { signal, format: 'otlp' })).text())
      .trimEnd()
      .split('\n');
    const expected = shown.map(({ id, time }) => {
      const whole = stored.records[stored.ids.indexOf(id)];
      if (TIMES[signal].some((name) => whole.record[name] !== '0')) return whole;
      return { ...whole, record: { ...whole.record, [TIMES[signal][0]]: nanosOf(time) } };
    });
    expect(decoded(lines.map((line) => JSON.parse(line)))).toEqual(expected);
  },
);
