import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { startCollector } from './fixtures/collector.js';
import { scratchFolder, startLogging } from './fixtures/program.js';

async function startApi(answer) {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push([request.url, request.headers.authorization]);
    answer(response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}`, requests };
}

const twoTails = (response) => response.end(JSON.stringify({ active: { tails: 2 } }));

test('stats has every field, and Lanner is asked only once they are wanted', async () => {
  const [collector, api] = [await startCollector(), await startApi(twoTails)];
  const code = `log.info('a'); log.save('one', 1); await log.flush(60_000); report('quiet'); await told();
    report(await log.freshStats());`;
  const program = startLogging(collector, code, {
    url: api.url,
    token: 't',
    checkpointPath: scratchFolder(),
  });
  await expect.poll(program.reports).toEqual(['quiet']);
  expect(api.requests).toEqual([]);
  program.tell();
  expect((await program.ended).reports[1]).toEqual({
    recordsLogged: 1,
    recordsDelivered: 1,
    recordsRejected: 0,
    recordsDropped: 0,
    recordsUnsent: 0,
    recordsPrinted: 0,
    dropRate: 0,
    queueSize: 0,
    queueCapacity: 100_000,
    queueFillPct: 0,
    checkpointsSaved: 1,
    dashboardClients: 2,
    uptimeSeconds: expect.any(Number),
  });
  expect(api.requests[0]).toEqual(['/api/v1/status', 'Bearer t']);
});

test('stats() learns of dashboards in the background', async () => {
  const [collector, api] = [await startCollector(), await startApi(twoTails)];
  const code = `while (log.stats().dashboardClients === 0) await new Promise((resolve) => setTimeout(resolve, 5));
    report(log.stats().dashboardClients);`;
  expect((await startLogging(collector, code, { url: api.url }).ended).reports).toEqual([2]);
});

test('an answer that is not Lanner’s counts no dashboards', async () => {
  const [collector, api] = [await startCollector(), await startApi((response) => response.end('<html>'))];
  const code = 'report((await log.freshStats()).dashboardClients);';
  expect((await startLogging(collector, code, { url: api.url }).ended).reports).toEqual([0]);
});
