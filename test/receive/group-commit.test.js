import { afterAll, beforeAll, expect, test } from 'vitest';
import { GroupCommit } from '../../collector/src/stream/group-commit.ts';
import { prepare } from '../../collector/test/pipeline.js';
import { Sandbox } from '../support/lanner.js';
import { numbered, sequence } from '../support/numbered.js';
import { Store } from '../support/store.js';

const sandbox = new Sandbox();
let lanner;
let store;
beforeAll(async () => {
  lanner = await sandbox.up();
  store = await Store.open(lanner);
});
afterAll(async () => {
  await store?.close();
  await sandbox.close();
});

function messageOf(service, numbers, more) {
  const [data] = prepare(numbered(service, numbers)).messages;
  return { data, records: numbers.length, via: '', ...more };
}

/** Publishes them all at once, and gives the bodies of the stream messages that came of it. */
async function groupsOf(service, messages) {
  const commit = new GroupCommit(store.stream);
  await Promise.all(messages.map((message) => commit.publish([message])));
  await lanner.stored();
  const groups = new Map();
  for (const { id, body } of await lanner.records(`service:${service}`))
    groups.set(id.slice(0, 14), [...(groups.get(id.slice(0, 14)) ?? []), body]);
  return [...groups.values()];
}

test('requests that arrive during a sync share a message, in their order', async () => {
  const messages = sequence(100).map((number) => messageOf('a', [number]));
  expect(await groupsOf('a', messages)).toEqual([[0], [1], sequence(98, 2)]);
});

test('a shared message has no more records than an id can count', async () => {
  const messages = sequence(8).map((number) => messageOf('b', sequence(1000, number * 1000)));
  const groups = await groupsOf('b', messages);
  expect(groups.map(({ length }) => length)).toEqual([1000, 1000, 4000, 2000]);
  expect(groups.flat()).toEqual(sequence(8000));
});

test('a request with a key stays by itself, and so its repeat is dropped', async () => {
  const keyed = messageOf('c', [9], { key: 'f'.repeat(32) });
  const messages = [...sequence(4).map((number) => messageOf('c', [number])), keyed, keyed];
  expect(await groupsOf('c', messages)).toEqual([[0], [1], [9], [2, 3]]);
});

test('when NATS cannot be reached, every request in line is refused', async () => {
  const other = await Store.open(lanner);
  await other.close();
  const commit = new GroupCommit(other.stream);
  const outcomes = await Promise.allSettled(sequence(5).map((n) => commit.publish([messageOf('d', [n])])));
  expect(outcomes.map(({ reason }) => reason?.message)).toEqual(
    Array(5).fill('the connection to NATS is closed'),
  );
});
