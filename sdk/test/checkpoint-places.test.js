import { once } from 'node:events';
import { readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { stoppedCollector } from './fixtures/collector.js';
import { scratchFolder, startLogging } from './fixtures/program.js';

/** An API that has a checkpoint with `data` under every name. */
async function startApi(data) {
  const answer = JSON.stringify({ checkpoints: [{ data, version: '1' }] });
  const server = createServer((_, response) => response.end(answer));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

async function load(endpoint, instance) {
  const LANNER_DATA = scratchFolder();
  writeFileSync(join(LANNER_DATA, 'instance.json'), JSON.stringify({ pid: process.pid, ...instance }));
  const options = { checkpointPath: scratchFolder() };
  const program = startLogging({ url: endpoint }, `report(await log.load('a'))`, options, { LANNER_DATA });
  return (await program.ended).reports[0];
}

test.each(['localhost', '127.0.0.1'])(
  'load asks the local instance when the endpoint is the OTLP port that it announces on %s',
  async (host) => {
    const { url: endpoint } = await stoppedCollector();
    const instance = { url: await startApi('local'), otlpHttp: endpoint.replace('127.0.0.1', host) };
    expect(await load(endpoint, instance)).toBe('local');
  },
);

test("load asks the endpoint when its port only starts with the digits of the local instance's", async () => {
  const endpoint = await startApi('other');
  const otlpHttp = endpoint.replace('127.0.0.1', 'localhost').slice(0, -1);
  expect(await load(endpoint, { url: await startApi('local'), otlpHttp })).toBe('other');
});

test('a checkpoint file that is listed and cannot be opened gives null, and is named', async () => {
  const [collector, checkpointPath] = [await stoppedCollector(), scratchFolder()];
  const run = (code) => startLogging(collector, code, { mode: 'ut', checkpointPath }).ended;
  await run(`log.save('a', 1)`);
  const saved = readdirSync(checkpointPath, { recursive: true }).find((path) => path.endsWith('.json'));
  const link = join(checkpointPath, dirname(saved), `${'9'.repeat(20)}.json`);
  symlinkSync('nowhere', link);
  const { reports, stderr } = await run(`report([await log.load('a'), log.checkpoints()])`);
  expect([reports, stderr]).toEqual([[[null, []]], [expect.stringContaining(link)]]);
});
