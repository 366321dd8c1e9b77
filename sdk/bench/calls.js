// Measures the built SDK against a collector that discards what it receives: node sdk/bench/calls.js
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import { Logger } from '../dist/index.js';

const BURST = 50_000;
const SUSTAINED = 10_000_000;

function serve() {
  const server = createServer((request, response) => request.resume().on('end', () => response.end()));
  server.listen(0, '127.0.0.1', () => process.send(`http://127.0.0.1:${server.address().port}`));
  process.on('disconnect', () => process.exit());
}

function logMany(log, count) {
  for (let i = 0; i < count; i++)
    log.info('request handled', { route: '/cart', user_id: i, duration_ms: 12.5 });
}

async function medianNanos(log) {
  const rounds = [];
  for (let round = 0; round < 21; round++) {
    const startMs = performance.now();
    logMany(log, BURST);
    rounds.push(((performance.now() - startMs) * 1e6) / BURST);
    await log.flush();
  }
  return Math.round(rounds.sort((a, b) => a - b)[10]);
}

async function measure() {
  const collector = fork(fileURLToPath(import.meta.url), ['serve']);
  const [endpoint] = await once(collector, 'message');
  const createdMs = performance.now();
  const log = new Logger('bench', { endpoint });
  console.log(`first logger: ${(performance.now() - createdMs).toFixed(1)} ms`);
  console.log(`disabled call: ${await medianNanos(new Logger('bench', { endpoint, level: 'warn' }))} ns`);
  console.log(`call: ${await medianNanos(log)} ns`);

  const blocking = new Logger('bench', { endpoint, overflow: 'block' });
  const residentMb = [];
  const startMs = performance.now();
  for (let part = 0; part < 5; part++) {
    logMany(blocking, SUSTAINED / 5);
    residentMb.push(Math.round(process.memoryUsage.rss() / 1e6));
  }
  await blocking.flush();
  const { recordsDelivered } = blocking.stats();
  const rate = Math.round((recordsDelivered * 1000) / (performance.now() - startMs));
  console.log(
    `delivered: ${recordsDelivered} records, ${rate} a second; resident MB: ${residentMb.join(' ')}`,
  );
  collector.disconnect();
}

if (process.argv[2] === 'serve') serve();
else await measure();
