// Runs some release of Lanner, and fills it with what the fixtures hold.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { CLEAN_ENV, FREE_PORTS } from '../support/command.js';
import { logRecord, logsRequest } from '../support/otlp.js';
import { sampleRequests } from '../support/text-samples.js';

/** Gives `work` an OTLP sender, a reader of the API and the address, and stops Lanner afterwards. */
export async function withLanner(command, flags, work) {
  const lanner = spawn(process.execPath, [command, 'up', ...flags, ...FREE_PORTS], {
    env: CLEAN_ENV,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  try {
    let url;
    while (!url) url = /http:\/\/localhost:\d+/.exec((await once(lanner.stdout, 'data'))[0])?.[0];
    const get = async (route) => (await fetch(`${url}/api/v1/${route}`)).json();
    const send = (request) =>
      fetch(`${url}/v1/logs`, {
        method: 'POST',
        headers: { 'content-type': 'application/json', 'idempotency-key': 'fixture' },
        body: JSON.stringify(request),
      });
    return await work(send, get, url);
  } finally {
    await once(lanner.kill() && lanner, 'exit');
  }
}

const record = (n) =>
  logRecord(
    n % 7 ? `order ${n} für 東京 failed` : { order: n, items: [n, 'two', null] },
    { n, ms: n / 8, route: `/r${n % 3}`, isNew: n % 2 === 0, [`rare_${n % 80}`]: 'x' },
    {
      timeUnixNano: `1700000${String(n).padStart(3, '0')}123456789`,
      severityNumber: (n % 24) + 1,
      ...(n % 4 === 0 && { traceId: (n + 1).toString(16).padStart(32, 'a'), spanId: 'b'.repeat(16) }),
    },
  );

/** Stores 309 records and a checkpoint, and gives the release's own answers about them. */
export async function fill(send, get) {
  await send(
    logsRequest(
      'shop',
      Array.from({ length: 300 }, (_, n) => record(n)),
      { version: 1 },
    ),
  );
  await send(
    logsRequest('job', [
      record(300),
      logRecord(
        '',
        { 'checkpoint.name': 'c', 'checkpoint.data': '{"a":1}' },
        { eventName: 'lanner.checkpoint' },
      ),
    ]),
  );
  for (const request of sampleRequests()) await send(request);
  while ((await get('status')).pending > 0) await setTimeout(50);
  return {
    records: (await get('logs?order=asc&limit=1000&q=-service:sample-*')).records,
    checkpoints: (await get('checkpoints')).checkpoints,
  };
}

/** For a Lanner that only receives, so that the record stays in the stream. */
export const leaveWaiting = (send) => send(logsRequest('waiting', [logRecord(1)]));
