import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Backend } from '../support/backend.js';
import { ROOT, Sandbox, until } from '../support/lanner.js';
import { numbered, sequence } from '../support/numbered.js';
import { logRecord, logsRequest } from '../support/otlp.js';
import { SLOW } from '../support/slow.js';

const sandbox = new Sandbox();
let lanner;
beforeAll(async () => {
  lanner = await sandbox.up();
});
afterAll(() => sandbox.close());

const start = (name, args = [], options = {}) =>
  sandbox.run(process.execPath, [join(ROOT, 'examples', name), ...args], {
    ...options,
    env: { LANNER_DATA: lanner.data, PORT: '0' },
  });

async function checkpointsOf(service) {
  await lanner.stored();
  return (await lanner.api('checkpoints', { service })).checkpoints;
}

test("the web server's lines carry the trace of their request, or of its caller", async () => {
  const server = start('web-server.js');
  const url = await until(() => /http:\S+/.exec(server.output)?.[0]);
  const callersTrace = 'ab'.repeat(16);
  const [good] = await Promise.all([
    fetch(`${url}/orders/7`),
    fetch(`${url}/orders/seven`, { headers: { traceparent: `00-${callersTrace}-${'cd'.repeat(8)}-01` } }),
  ]);
  await until(async () => (await lanner.count('service:web-server')) === 5);
  const linesOf = async (traceId) => (await lanner.records(`trace_id:${traceId}`)).map(({ body }) => body);
  expect(await linesOf(good.headers.get('x-trace-id'))).toEqual(['looked up the order', 'request handled']);
  expect(await linesOf(callersTrace)).toEqual(['looked up the order', 'request failed', 'request handled']);
  expect(await lanner.count('service:web-server exception.type:TypeError')).toBe(1);
});

test.each([
  ['fastify', 7],
  ['express', 4],
])('the %s example logs requests and their errors, and no credentials', async (name, count) => {
  const server = start(`${name}.js`);
  const url = await until(() => /listening on (http:\S+)/.exec(server.output)?.[1]);
  const headers = { authorization: 'Bearer hunter2', cookie: 'a=hunter2' };
  for (const path of ['health', 'orders/7?token=hunter2', 'orders/seven'])
    await fetch(`${url}/${path}`, { headers });
  const service = `service:${name}-shop`;
  await until(async () => (await lanner.count(`${service} -listening`)) === count);
  const records = await lanner.records(service);
  expect(records.map(({ body }) => body)).toContain('looking up order 7');
  expect(JSON.stringify(records)).not.toMatch(/hunter2|health/);
  expect(await lanner.count(`${service} level:error exception.type:TypeError res.statusCode:500`)).toBe(1);
});

test('the training loop resumes where it ended, and its loss falls', SLOW, async () => {
  const cwd = sandbox.folder();
  expect(await start('training-loop.js', ['5'], { cwd }).exited).toBe(0);
  expect(await start('training-loop.js', ['12'], { cwd }).exited).toBe(0);
  expect(await checkpointsOf('training')).toMatchObject([
    { name: 'model', status: 'DONE', progress: 100, data: { epoch: 12 } },
  ]);
  const epochs = (await lanner.records('service:training loss:*')).map(({ attributes }) => attributes);
  expect(epochs.map(({ epoch }) => epoch)).toEqual(sequence(12, 1));
  expect(epochs.slice(1).every(({ loss }, index) => loss < epochs[index].loss)).toBe(true);
});

test(
  'the task runner prints, exits with its return code, and shows each task as a checkpoint',
  SLOW,
  async () => {
    const statuses = async () =>
      Object.fromEntries((await checkpointsOf('folder-report')).map(({ name, status }) => [name, status]));
    const folder = sandbox.folder();
    for (const [name, content] of Object.entries({ a: 'four', b: '', c: '' }))
      writeFileSync(join(folder, name), content);
    const report = start('task-runner.js', ['report', folder]);
    expect(await report.exited).toBe(2);
    expect(report.output).toContain('total size bytes=4');
    expect(await statuses()).toEqual({
      'task:list': 'DONE',
      'task:measure': 'DONE',
      'task:report': 'FAILED',
    });

    expect(await start('task-runner.js', ['report', join(folder, 'missing')]).exited).toBe(1);
    expect(await statuses()).toEqual({
      'task:list': 'FAILED',
      'task:measure': 'SKIPPED',
      'task:report': 'SKIPPED',
    });
    expect((await checkpointsOf('folder-report')).map(({ progress }) => progress)).toEqual([0, 0, 0]);
  },
);

const readme = readFileSync(join(ROOT, 'README.md'), 'utf8');

test("the README's logger and curl examples put their records in Lanner", async () => {
  const [, program] = /```js\n(.*?)```/s.exec(readme);
  const [command] = /^curl .*?(?=\n```)/ms.exec(readme);
  const options = { cwd: ROOT, env: { LANNER_DATA: lanner.data, LANNER_CHECKPOINT_PATH: sandbox.folder() } };
  expect(await sandbox.run(process.execPath, ['--input-type=module', '-e', program], options).exited).toBe(0);
  expect(await sandbox.run('sh', ['-c', command.replace('localhost:4318', lanner.otlpHttp)]).exited).toBe(0);
  await lanner.stored();
  expect([await lanner.count('service:my-app user_id:42'), await lanner.count('body:hello')]).toEqual([1, 1]);
});

test("the README's query finds a slow timeout, and not a fast one", async () => {
  const [, q] = /^npx lanner query '(.*)'$/m.exec(readme);
  const timeout = (duration_ms) => logRecord('timeout', { duration_ms }, { severityNumber: 13 });
  await lanner.send(logsRequest('payments', [timeout(500), timeout(501)]));
  await lanner.stored();
  expect((await lanner.api('logs', { q })).records).toMatchObject([{ attributes: { duration_ms: 501 } }]);
});

test("the README's forwarding example delivers", async () => {
  const backend = await Backend.start();
  const [, flags] = /^npm start -- (--forward .*)/m.exec(readme);
  const forwarder = await sandbox.up({
    args: flags.replace('http://localhost:3100', backend.url).split(' '),
  });
  await forwarder.send(numbered('a', [1]));
  await backend.gets(1);
  expect([backend.requests[0].path, backend.numbers]).toEqual(['/otlp/v1/logs', [1]]);
});
