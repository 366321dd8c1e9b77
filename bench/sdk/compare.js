// `npm run bench:sdk`: the SDK beside pino, winston and OpenTelemetry's own logger, in one run.
// It checks that every record arrived, and rewrites the figures in docs/internals/sdk-speed.md.
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import protobuf from 'protobufjs/minimal.js';
import { percentile, publishFigures } from '../figures.js';
import { LOGGERS } from './loggers.js';

const RECORDS = 500_000;
const SUSTAINED_RECORDS = 10_000_000;
const ROUNDS = 3;

/** The records in a request: field 2 of each field 2 of each field 1. */
function countRecords(reader, end, [field, ...deeper] = [1, 2, 2]) {
  let count = 0;
  while (reader.pos < end) {
    const isWanted = reader.uint32() >>> 3 === field;
    const fieldEnd = reader.uint32() + reader.pos;
    if (isWanted) count += deeper.length > 0 ? countRecords(reader, fieldEnd, deeper) : 1;
    reader.pos = fieldEnd;
  }
  return count;
}

function countLines(file) {
  const bytes = existsSync(file) ? readFileSync(file) : Buffer.alloc(0);
  let count = 0;
  for (let at = bytes.indexOf(10); at >= 0; at = bytes.indexOf(10, at + 1)) count++;
  return count;
}

let received = 0;
const collector = createServer(async (request, response) => {
  const body = Buffer.concat(await request.toArray());
  received += countRecords(protobuf.Reader.create(body), body.length);
  response.end();
});
await once(collector.listen({ port: 0, host: '127.0.0.1', backlog: 4096 }), 'listening');
const endpoint = `http://127.0.0.1:${collector.address().port}`;
const folder = mkdtempSync(join(tmpdir(), 'lanner-bench-'));

async function run(logger, measure, records) {
  const file = join(folder, 'log');
  const script = fileURLToPath(new URL('measure.js', import.meta.url));
  received = 0;
  const setting = JSON.stringify({ logger, measure, records, endpoint, file });
  const { stdout } = await promisify(execFile)(process.execPath, [script, setting]);
  const arrived = received + countLines(file);
  rmSync(file, { force: true });
  if (arrived !== records) throw new Error(`${logger} delivered ${arrived} of ${records} records`);
  return JSON.parse(stdout);
}

const names = Object.keys(LOGGERS);
const rounds = Object.fromEntries(names.map((name) => [name, []]));
let residentMb;
try {
  // Round by round, so that a slow minute of the machine falls on all of them.
  for (let round = 1; round <= ROUNDS; round++) {
    console.error(`Round ${round} of ${ROUNDS}…`);
    for (const name of names) {
      const [rate, latency] = [await run(name, 'rate', RECORDS), await run(name, 'latency', RECORDS)];
      rounds[name].push({ ...rate, ...latency, ...(await run(name, 'startUp', 1)) });
    }
  }
  ({ residentMb } = await run('Lanner', 'memory', SUSTAINED_RECORDS));
} finally {
  collector.close();
  rmSync(folder, { recursive: true });
}

const median = (name, key) =>
  percentile(
    rounds[name].map((round) => round[key]),
    50,
  );
const shown = (value) =>
  value?.toLocaleString('en', { maximumSignificantDigits: value < 10 ? 2 : 3 }) ?? 'none';
const rows = [
  ['Per call, mean, ns', (name) => median(name, 'callNs')],
  ["Calls, times pino's rate", (name) => median('pino', 'callNs') / median(name, 'callNs')],
  ['Delivered, records per second', (name) => median(name, 'perSecond')],
  ["Delivered, times pino's rate", (name) => median(name, 'perSecond') / median('pino', 'perSecond')],
  ['Per call, p50, ns', (name) => median(name, 'p50')],
  ['Per call, p99, ns', (name) => median(name, 'p99')],
  ['Per call, p99.9, ns', (name) => median(name, 'p999')],
  ['Per disabled call, ns', (name) => median(name, 'disabledNs')],
  ['Import to first record delivered, ms', (name) => median(name, 'startUpMs')],
];
publishFigures('internals/sdk-speed.md', [
  `| | ${names.join(' | ')} |`,
  `|---|${names.map(() => '--:|').join('')}`,
  ...rows.map(
    ([label, figureOf]) => `| ${label} | ${names.map((name) => shown(figureOf(name))).join(' | ')} |`,
  ),
  `\nLanner's resident memory after each million of ten million records, in MB: ${residentMb.join(', ')}.`,
]);
