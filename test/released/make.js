// Has a release write a small database and stream, and keeps them as a fixture that later releases must open.
//   node test/released/make.js NAME URL_OF_AN_EMPTY_POSTGRES [PATH_OF_LANNER_JS]
// It needs a pg_dump as new as that Postgres.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { CLEAN_ENV, COMMAND, FREE_PORTS } from '../support/command.js';
import { logRecord, logsRequest } from '../support/otlp.js';
import { sampleRequests } from '../support/text-samples.js';

const [name, databaseUrl, command = COMMAND] = process.argv.slice(2);
const data = mkdtempSync(join(tmpdir(), 'lanner-release-'));

async function withLanner(roles, work) {
  const args = [
    command,
    'up',
    '--data',
    data,
    '--database-url',
    databaseUrl,
    '--roles',
    roles,
    ...FREE_PORTS,
  ];
  const lanner = spawn(process.execPath, args, { env: CLEAN_ENV, stdio: ['ignore', 'pipe', 'inherit'] });
  let url;
  while (!url) url = /http:\/\/localhost:\d+/.exec((await once(lanner.stdout, 'data'))[0])?.[0];
  const get = async (route) => (await fetch(`${url}/api/v1/${route}`)).json();
  const send = (request) =>
    fetch(`${url}/v1/logs`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', 'idempotency-key': 'fixture' },
      body: JSON.stringify(request),
    });
  const result = await work(send, get);
  await once(lanner.kill() && lanner, 'exit');
  return result;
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

const answers = await withLanner('receive,store,api', async (send, get) => {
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
});
await withLanner('receive', (send) => send(logsRequest('waiting', [logRecord(1)])));

const dump = execFileSync('pg_dump', ['--schema=lanner', '--inserts', '--no-owner', databaseUrl], {
  encoding: 'utf8',
});
const streamFolder = join(data, 'nats/jetstream');
const stream = readdirSync(streamFolder, { recursive: true })
  .filter((path) => statSync(join(streamFolder, path)).isFile())
  .map((path) => [path, readFileSync(join(streamFolder, path), 'base64')]);
// Lines with a backslash are for psql alone.
const fixture = { sql: dump.replace(/^(?:\\|--).*\n/gm, ''), stream: Object.fromEntries(stream), ...answers };
writeFileSync(new URL(`${name}.json.gz`, import.meta.url), gzipSync(JSON.stringify(fixture), { level: 9 }));
rmSync(data, { recursive: true });
