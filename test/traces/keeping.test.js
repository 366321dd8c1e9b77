import { afterEach, expect, test } from 'vitest';
import { Backend } from '../support/backend.js';
import { Sandbox } from '../support/lanner.js';
import { numbered, sequence } from '../support/numbered.js';
import { SLOW } from '../support/slow.js';
import { span, tracesRequest } from '../support/spans.js';
import { WITHOUT_STORE } from '../support/store.js';

const sandbox = new Sandbox();
afterEach(() => sandbox.close());

test('spans expire by their own limit, and leave the logs and their figures alone', async () => {
  const lanner = await sandbox.up({ args: ['--traces-retention', '1s', '--retention', '2d'] });
  await lanner.send(numbered('a', [1]));
  await lanner.sendSpans({ a: [span(1, 1), span(1, 2)] });
  await expect
    .poll(async () => (await lanner.api('status')).signals.traces)
    .toMatchObject({
      storedRecords: 0,
      removed: { age: 2 },
      retention: { maxAgeSeconds: 1, maxBytes: 5 * 2 ** 30 },
    });
  const { signals, storedRecords, removed, retention } = await lanner.api('status');
  expect([storedRecords, removed, retention.maxAgeSeconds, signals.logs.storedRecords]).toEqual([
    1,
    {},
    172_800,
    1,
  ]);
  const metrics = await (await fetch(`${lanner.url}/metrics`)).text();
  expect(metrics).toContain('lanner_signal_removed_records_total{signal="traces",cause="age"} 2');
  expect(metrics).toContain('lanner_signal_stored_records{signal="logs"} 1');
});

test('a signal that is not stored is refused, unless it is forwarded', SLOW, async () => {
  const backend = await Backend.start();
  const lanner = await sandbox.up({
    args: ['--store', 'traces', '--retention', '3d'],
    targets: { a: backend.settings({ signals: ['metrics'] }) },
  });
  expect([
    (await lanner.post(numbered('a', [1]))).status,
    (await lanner.post({}, {}, 'metrics')).status,
  ]).toEqual([404, 200]);
  await lanner.sendSpans({ a: [span(1, 1)] });
  expect((await lanner.api('status')).signals).toEqual({
    traces: expect.objectContaining({
      storedRecords: 1,
      retention: expect.objectContaining({ maxAgeSeconds: 259_200 }),
    }),
  });
});

test(
  'a full stream of spans refuses spans alone, and all that it acknowledged is stored later',
  SLOW,
  async () => {
    const size = ['--stream-size', '1MB'];
    const lanner = await sandbox.up({ args: [...size, ...WITHOUT_STORE] });
    const large = (n) => tracesRequest({ a: [span(1, n, { attributes: { padding: 'x'.repeat(200_000) } })] });
    const statuses = [];
    for (const n of sequence(8, 1)) statuses.push((await lanner.post(large(n), {}, 'traces')).status);
    expect([statuses[0], statuses.at(-1)]).toEqual([200, 503]);
    await lanner.send(numbered('a', [1]));
    await sandbox.up({ args: [...lanner.serverFlags, ...size, '--roles', 'store'] });
    await lanner.stored();
    expect(await lanner.count('', 'traces')).toBe(statuses.filter((status) => status === 200).length);
  },
);
