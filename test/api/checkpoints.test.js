// Checkpoints as any OTLP sender writes them, and as the API gives them back.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Sandbox, until } from '../support/lanner.js';
import { sequence } from '../support/numbered.js';
import { logRecord, logsRequest, nanosOf } from '../support/otlp.js';
import { SLOW } from '../support/slow.js';
import { TailClient } from '../support/tail.js';

const sandbox = new Sandbox();
let lanner;
beforeAll(async () => {
  lanner = await sandbox.up();
});
afterAll(() => sandbox.close());

function event(time, fields) {
  const attributes = Object.fromEntries(
    Object.entries(fields).map(([key, value]) => [`checkpoint.${key}`, value]),
  );
  return logRecord('a checkpoint', attributes, {
    eventName: 'lanner.checkpoint',
    timeUnixNano: nanosOf(time),
  });
}

async function write(service, ...events) {
  await lanner.send(logsRequest(service, events));
  await lanner.stored();
}

const listOf = async (service, parameters) =>
  (await lanner.api('checkpoints', { service, ...parameters })).checkpoints;
const dataOf = async (service) => (await listOf(service)).map(({ data }) => data);
const remove = async (service, name) =>
  (await lanner.get('checkpoints', { service, name }, { method: 'DELETE' })).json();

test('checkpoints are listed newest first, by service or name, and are not log records', async () => {
  const tail = await TailClient.open(lanner, { q: 'service:train' });
  await write('other', event(3000, { name: 'epoch-1' }));
  await write(
    'train',
    event(2000, {
      name: 'epoch-2',
      status: 'IN_PROGRESS',
      progress: 66.5,
      note: 'best so far',
      data: '{"loss":0.2}',
    }),
    event(1000, { name: 'epoch-1', data: { loss: 0.5 } }),
    logRecord('a line about lanner.checkpoint'),
  );
  const common = { service: 'train', version: expect.any(String) };
  expect(await listOf('train')).toEqual([
    {
      ...common,
      name: 'epoch-2',
      status: 'IN_PROGRESS',
      progress: 66.5,
      note: 'best so far',
      data: { loss: 0.2 },
      updatedAt: '1970-01-01T00:00:02.000000000Z',
    },
    {
      ...common,
      name: 'epoch-1',
      status: 'DONE',
      progress: null,
      note: null,
      data: { loss: 0.5 },
      updatedAt: '1970-01-01T00:00:01.000000000Z',
    },
  ]);
  expect((await listOf('', { name: 'epoch-1' })).map(({ service }) => service)).toEqual(['other', 'train']);
  expect(await listOf('train', { name: 'epoch-2', data: false })).toEqual([
    expect.not.objectContaining({ data: expect.anything() }),
  ]);

  await tail.sees('a line about lanner.checkpoint');
  tail.close();
  expect(tail.records).toEqual(await lanner.records('service:train'));
  expect(tail.records).toHaveLength(1);
});

test('a late or repeated old write never overwrites a newer one', async () => {
  const [old, fresh] = [event(1000, { name: 'a', data: '1' }), event(2000, { name: 'a', data: '2' })];
  await write('late', fresh, old);
  await write('late', old);
  expect(await dataOf('late')).toEqual([2]);
});

test('nor does it revive a deleted one, whether the API or an event deleted it; a new write does', async () => {
  const now = Date.now();
  await write('dead', event(now - 5000, { name: 'a', data: '1' }), event(now + 60_000, { name: 'ahead' }));
  expect([await remove('dead', 'a'), await remove('dead', 'a'), await remove('dead', 'ahead')]).toEqual(
    [true, false, true].map((deleted) => ({ deleted })),
  );
  await write('dead', event(2000, { name: 'b', deleted: true }));
  await write(
    'dead',
    event(now - 5000, { name: 'a' }),
    event(now - 1, { name: 'a' }),
    event(now + 60_000, { name: 'ahead' }),
    event(2000, { name: 'b' }),
  );
  expect(await listOf('dead')).toEqual([]);
  await write('dead', event(Date.now() + 1, { name: 'a', data: '3' }));
  expect(await dataOf('dead')).toEqual([3]);
});

test('data keeps every digit, and NUL, HTML and __proto__ are plain text in every part', async () => {
  const odd = 'a\0<b>"\'&%__proto__';
  const data = '{"n":123456789012345678901234567890,\n"__proto__":{"x":"\\u0000\\ud800"},"f":1.10}';
  await write(
    odd,
    event(1000, { name: odd, note: odd, data }),
    event(500, { name: 'text', data: 'not JSON' }),
  );
  expect(await (await lanner.get('checkpoints', { service: odd, name: odd })).text()).toContain(
    `"data":${data.replace('\n', ' ')}`,
  );
  expect(await listOf(odd)).toMatchObject([{ service: odd, name: odd, note: odd }, { data: 'not JSON' }]);
  expect(await remove(odd, odd)).toEqual({ deleted: true });
});

test('an event that is no usable checkpoint is kept as a log record', async () => {
  await write('unusable', event(1000, { status: 'DONE' }), event(1000, { name: 'a', status: 'FINISHED' }));
  expect([await listOf('unusable'), await lanner.count('service:unusable')]).toEqual([[], 2]);
});

test('a list that is too long or too large for one answer has a cursor to the rest', SLOW, async () => {
  for (const n of sequence(14))
    await lanner.send(
      logsRequest('many', [event(1000 + (n >> 1), { name: `c${n}`, data: `"${'x'.repeat(3e6)}"` })]),
    );
  await lanner.stored();
  for (const [parameters, sizes] of [
    [{}, [12, 2]],
    [{ data: false, limit: 5 }, [5, 5, 4]],
  ]) {
    const pages = [];
    for (let cursor = ''; cursor !== null; cursor = pages.at(-1).next)
      pages.push(await lanner.api('checkpoints', { service: 'many', ...parameters, cursor }));
    expect(pages.map(({ checkpoints }) => checkpoints.length)).toEqual(sizes);
    expect(new Set(pages.flatMap(({ checkpoints }) => checkpoints.map(({ name }) => name))).size).toBe(14);
  }
});

test('deleting needs both a service and a name', async () => {
  expect((await remove('train', '')).error).toMatchObject({
    code: 'invalid_parameter',
    message: expect.stringContaining('"name"'),
  });
  expect(await listOf('train')).toHaveLength(2);
});

test('the tail gives what there is, then each change and deletion, and resumes after its last id', async () => {
  const follow = (headers) => TailClient.open(lanner, { service: 'live' }, headers, 'checkpoints/tail');
  const summaries = ({ checkpoints }) =>
    checkpoints.map(({ name, progress, deleted }) => `${name} ${deleted ? 'deleted' : progress}`);
  await write('live', event(1000, { name: 'gone', deleted: true }), event(1000, { name: 'a', progress: 1 }));
  const first = await follow();
  await write('elsewhere', event(1000, { name: 'x' }));
  await write('live', event(2000, { name: 'a', progress: 2 }));
  await until(() => first.checkpoints.length === 2);
  first.close();
  expect(summaries(first)).toEqual(['a 1', 'a 2']);

  await remove('live', 'a');
  const second = await follow({ 'last-event-id': first.lastId });
  await write('live', event(1000, { name: 'b', progress: 3 }));
  await until(() => second.checkpoints.length === 2);
  second.close();
  expect(summaries(second)).toEqual(['a deleted', 'b 3']);
  await until(async () => (await lanner.api('status')).active.tails === 0);
});
