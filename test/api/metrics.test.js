import { afterEach, expect, test } from 'vitest';
import { Backend } from '../support/backend.js';
import { Sandbox, until } from '../support/lanner.js';
import { numbered } from '../support/numbered.js';
import { spansRequest } from '../support/otlp.js';
import { WITHOUT_STORE } from '../support/store.js';

const sandbox = new Sandbox();
afterEach(() => sandbox.close());

async function scrape({ url }) {
  const response = await fetch(`${url}/metrics`);
  expect(response.headers.get('content-type')).toMatch(/^text\/plain; version=0\.0\.4/);
  const samples = (await response.text()).split('\n').filter((line) => line && !line.startsWith('#'));
  return Object.fromEntries(
    samples.map((line) => line.split(' ')).map(([name, value]) => [name, Number(value)]),
  );
}

test('/metrics has the counts, the lag, the causes and each backlog', async () => {
  const [down, picky] = [await Backend.stopped(), await Backend.start(() => 400)];
  const lanner = await sandbox.up({
    args: ['--roles', 'receive,forward'],
    targets: { down: down.settings(), picky: picky.settings({ query: 'body:>0' }) },
  });
  await lanner.send(numbered('a', [0, 1, 2]));
  await lanner.send(spansRequest([{}]), {}, 'traces');
  await lanner.post('{');
  await expect
    .poll(() => scrape(lanner))
    .toMatchObject({
      'lanner_server_up{server="postgres"}': 1,
      'lanner_received_records_total{signal="logs"}': 3,
      'lanner_received_records_total{signal="traces"}': 1,
      'lanner_refused_requests_total{cause="malformed"}': 1,
      'lanner_refused_requests_total{cause="stream_full"}': 0,
      lanner_pending_messages: 1,
      lanner_store_lag_seconds: expect.toSatisfy((seconds) => seconds > 0),
      lanner_stored_records: 0,
      lanner_stored_bytes: (await lanner.api('status')).storedBytes,
      'lanner_forward_up{target="down",signal="logs"}': 0,
      'lanner_forward_up{target="down",signal="metrics"}': 1,
      'lanner_forward_backlog_records{target="down",signal="logs"}': 3,
      'lanner_forward_backlog_records{target="down",signal="traces"}': 1,
      'lanner_forward_filtered_records_total{target="picky",signal="logs"}': 1,
      'lanner_forward_dropped_records_total{target="picky",signal="logs",cause="refused"}': 2,
    });
});

test('while a server is away, /metrics says so and leaves out what it cannot know', async () => {
  const host = await sandbox.up({ args: WITHOUT_STORE });
  const lanner = await sandbox.up({ args: host.serverFlags });
  await host.stop();
  const metrics = await until(async () => {
    const now = await scrape(lanner);
    return now['lanner_server_up{server="nats"}'] === 0 && now;
  });
  expect(metrics).toMatchObject({
    'lanner_server_up{server="postgres"}': 0,
    lanner_received_requests_total: 0,
  });
  expect(Object.keys(metrics).filter((name) => /stored|pending|stream_bytes/.test(name))).toEqual([]);
});
