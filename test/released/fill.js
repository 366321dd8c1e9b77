// Runs some release of Lanner, and fills it with what the fixtures hold.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { CLEAN_ENV, FREE_PORTS } from '../support/command.js';
import { logRecord, logsRequest } from '../support/otlp.js';
import { event, link, span, tracesRequest } from '../support/spans.js';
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
      fetch(`${url}/v1/${request.resourceSpans ? 'traces' : 'logs'}`, {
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

const spanOf = (n) =>
  span(1 + (n % 4), n + 1, {
    parent: n < 4 ? undefined : n - 3,
    kind: n % 2 ? 'client' : 'server',
    at: n,
    ms: n / 8,
    attributes: { n, route: `/r${n % 3}` },
    ...(n % 5 === 0 && {
      error: 'für 東京',
      events: [event('exception', n, { n })],
      links: [link(9, n + 1)],
    }),
    ...(n % 7 === 0 && { traceState: 'a=b', flags: 257, droppedEventsCount: n }),
  });

/** Stores 309 records, a checkpoint and, if the release can, 40 spans. It gives the release's own answers about them. */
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
  await send(tracesRequest({ shop: Array.from({ length: 40 }, (_, n) => spanOf(n)) }));
  const isPending = ({ pending, signals }) => pending > 0 || signals?.traces.pending > 0;
  while (isPending(await get('status'))) await setTimeout(50);
  return {
    spans: (await get('spans?order=asc')).records,
    records: (await get('logs?order=asc&limit=1000&q=-service:sample-*')).records,
    checkpoints: (await get('checkpoints')).checkpoints,
  };
}

/** For a Lanner that only receives, so that a record and a span stay in their streams. */
export async function leaveWaiting(send) {
  await send(logsRequest('waiting', [logRecord(1)]));
  await send(tracesRequest({ waiting: [span(5, 1, { at: 1000 })] }));
}
