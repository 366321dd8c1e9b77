import { expect, test } from 'vitest';
import { HANG, partialSuccess, RESET, startCollector } from './fixtures/collector.js';
import { numbered, startLogging } from './fixtures/program.js';

const ONE_RECORD = `log.info('a'); report([await log.flush(60_000), log.stats()]);`;
const SILENT = { console: 'never' };

test.each([429, 502, 503, 504, RESET, HANG])(
  'after %s the same bytes go again under the same key',
  async (fault) => {
    const collector = await startCollector((_, index) => (index < 2 ? fault : 200));
    const code = `log.info('a'); await told(); log.info('b'); report(await log.flush(60_000));`;
    const program = startLogging(collector, code, SILENT, {
      OTEL_EXPORTER_OTLP_TIMEOUT: fault === HANG ? '500' : '',
    });
    await expect.poll(() => collector.requests.length).toBeGreaterThan(0);
    program.tell();
    expect((await program.ended).reports).toEqual([true]);

    const attempts = collector.requests.map(({ headers, bytes }) => [headers['idempotency-key'], bytes]);
    expect(attempts.slice(1, 3)).toEqual([attempts[0], attempts[0]]);
    expect(attempts.at(-1)[0]).not.toBe(attempts[0][0]);
    expect([...new Set(collector.bodies())]).toEqual(['a', 'b']);
  },
);

test('retries back off', async () => {
  const collector = await startCollector((_, index) => (index < 4 ? 503 : 200));
  await startLogging(collector, ONE_RECORD, SILENT).ended;
  expect(collector.requests[4].atMs - collector.requests[3].atMs).toBeGreaterThanOrEqual(390);
});

test.each([
  ['seconds', () => '1'],
  ['a date', () => new Date(Date.now() + 2000).toUTCString()],
])('Retry-After as %s is obeyed, even by a flush', async (_, header) => {
  const collector = await startCollector((_, index) =>
    index === 0 ? { status: 429, headers: { 'retry-after': header() } } : 200,
  );
  await startLogging(collector, `log.info('a'); while (!(await log.flush(100)));`, SILENT).ended;
  expect(collector.requests[1].atMs - collector.requests[0].atMs).toBeGreaterThanOrEqual(990);
});

test.each([204, { status: 200, body: 'ok' }])('%j is success', async (reply) => {
  const collector = await startCollector(() => reply);
  const { reports, stdout, stderr } = await startLogging(collector, ONE_RECORD).ended;
  expect(reports).toMatchObject([[true, { recordsDelivered: 1, queueSize: 0 }]]);
  expect([stdout, stderr]).toEqual([[], []]);
});

test('413 halves a batch until only the record that is too large is left', async () => {
  const collector = await startCollector(({ records }) =>
    records.length > 3 || records.some(({ body }) => body === '5') ? 413 : 200,
  );
  const code = `for (let i = 0; i < 16; i++) log.info(i); report([await log.flush(60_000), log.stats()]);`;
  const { reports, stdout } = await startLogging(collector, code).ended;
  expect(collector.bodies()).toEqual([...numbered(0, 5), ...numbered(6, 16)]);
  expect(stdout).toEqual(['5']);
  expect(reports).toMatchObject([[true, { recordsDelivered: 15, recordsRejected: 1 }]]);
  const keys = collector.requests.map(({ headers }) => headers['idempotency-key']);
  expect(new Set(keys).size).toBe(keys.length);
});

test.each([301, 400, 404, 500])('%i is not retried, but counted and shown', async (status) => {
  // A google.rpc.Status whose message tries to clear the screen.
  const body = Buffer.from('\x08\x03\x12\x06no\x1b[2J', 'latin1');
  const collector = await startCollector(() => ({ status, body }));
  const { reports, stdout, stderr } = await startLogging(collector, ONE_RECORD).ended;
  expect(collector.requests).toHaveLength(1);
  expect(reports).toMatchObject([[true, { recordsRejected: 1, recordsPrinted: 1, queueSize: 0 }]]);
  expect(stdout).toEqual(['a']);
  expect(stderr).toEqual([expect.stringContaining(`answered ${status} (no\\u001b[2J)`)]);
});

test('a partial success is not retried, but counted and shown', async () => {
  const collector = await startCollector(() => partialSuccess(1, 'too deep'));
  const { reports, stderr } = await startLogging(collector, ONE_RECORD).ended;
  expect(collector.requests).toHaveLength(1);
  expect(reports).toMatchObject([[false, { recordsRejected: 1, recordsDelivered: 0, queueSize: 0 }]]);
  expect(stderr).toEqual([expect.stringMatching(/rejected 1 .*too deep/)]);
});

test('records gather for workerIntervalMs, until a flush or a logger with a shorter one', async () => {
  const collector = await startCollector();
  const code = `const { execFileSync } = await import('node:child_process');
    log.info('first'); await told();
    log.info('a'); execFileSync(process.execPath, ['-e', '']); log.info('b'); await log.flush(60_000);
    log.info('c'); new Logger('b', { endpoint: '${collector.url}', workerIntervalMs: 10 }); await told();`;
  const program = startLogging(collector, code, {}, { LANNER_WORKER_INTERVAL_MS: '3600000' });
  const requests = () => collector.requests.map(({ records }) => records.map(({ body }) => body));
  await expect.poll(requests).toEqual([['first']]);
  program.tell();
  await expect.poll(requests).toEqual([['first'], ['a', 'b'], ['c']]);
});
