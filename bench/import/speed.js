// How fast `lanner import` reads a file of 1 GB, and in how much memory. It rewrites the figures in docs/guides/import.md.
import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { afterEach, expect, test } from 'vitest';
import { Sandbox } from '../../test/support/lanner.js';
import { publishFigures } from '../figures.js';
import { peakMemory } from '../pipeline/footprint.js';

const GB = 1e9;

const sandbox = new Sandbox();
afterEach(() => sandbox.close());

const timeOf = (n) => 1_700_000_000_000 + n * 3;
const userOf = (n) => (n * 7919) % 100_000;

const FORMATS = {
  'Plain text': (n) =>
    `${new Date(timeOf(n)).toISOString()} ${n % 50 ? 'INFO' : 'ERROR'} [worker-${n % 8}] orders: order ${n} of user ${userOf(n)} was sent to the warehouse in ${n % 977} ms`,
  'JSON lines (pino)': (n) =>
    `{"level":${n % 50 ? 30 : 50},"time":${timeOf(n)},"pid":4211,"hostname":"web-1","user_id":${userOf(n)},"route":"/orders","ms":${n % 977},"msg":"order ${n} was sent to the warehouse"}`,
  'nginx access log': (n) =>
    `10.0.${n % 256}.${userOf(n) % 256} - - [14/Nov/2023:22:${10 + (Math.floor(n / 60_000) % 50)}:${10 + (Math.floor(n / 1000) % 50)} +0000] "GET /orders/${n} HTTP/1.1" ${n % 50 ? 200 : 500} ${n % 9770} "-" "Mozilla/5.0 (X11; Linux x86_64) Firefox/128.0"`,
};

async function writeFile(path, lineOf) {
  let lines = 0;
  function* chunks() {
    for (let bytes = 0; bytes < GB; ) {
      const chunk = Array.from({ length: 2000 }, () => `${lineOf(lines++)}\n`).join('');
      bytes += chunk.length;
      yield chunk;
    }
  }
  await pipeline(chunks, createWriteStream(path));
  return lines;
}

test('lines per second', async () => {
  const rows = [];
  for (const [label, lineOf] of Object.entries(FORMATS)) {
    const file = join(sandbox.folder(), 'big.log');
    const lines = await writeFile(file, lineOf);
    const lanner = await sandbox.up();
    const start = performance.now();
    const program = sandbox.lanner(['import', file, '--url', lanner.url]);
    const peaks = [];
    const sampling = setInterval(() => {
      const peak = program.running && peakMemory({ program });
      if (peak) peaks.push(Math.round(peak));
    }, 200);
    expect(await program.exited).toBe(0);
    const seconds = (performance.now() - start) / 1000;
    clearInterval(sampling);
    expect([await lanner.count(), await lanner.count('level:error')]).toEqual([lines, lines / 50]);
    const figures = [
      lines,
      Math.round(lines / seconds / 1000) * 1000,
      peaks[peaks.length >> 2],
      peaks.at(-1),
    ];
    rows.push(`| ${label} | ${figures.map((figure) => figure.toLocaleString('en')).join(' | ')} |`);
    await sandbox.close();
  }
  publishFigures('guides/import.md', [
    '| 1 GB of | Lines | Lines per second | Peak memory after a quarter, MB | At the end, MB |',
    '|---|--:|--:|--:|--:|',
    ...rows,
  ]);
});
